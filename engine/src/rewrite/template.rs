//! The patterns of a rule as trees over numbered variables, for the code that takes one match at a time.

use super::{Rewrite, Role, Variables};
use crate::term::Form;
use crate::{Analysis, Language, Pattern, Signature, Symbol};

/// What a rule does besides rewriting its left side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action<T> {
    /// `add PATTERN`: adds a term, and merges it with nothing.
    Add(T),
    /// `A = B`: adds two terms, and merges them.
    Merge([T; 2]),
}

impl<T> Action<T> {
    /// The patterns or terms that it adds.
    pub fn sides(&self) -> &[T] {
        match self {
            Self::Add(only) => std::slice::from_ref(only),
            Self::Merge(both) => both,
        }
    }

    pub(super) fn map<U>(&self, mut convert: impl FnMut(&T) -> U) -> Action<U> {
        match self {
            Self::Add(only) => Action::Add(convert(only)),
            Self::Merge([a, b]) => Action::Merge([convert(a), convert(b)]),
        }
    }
}

/// Where each pattern of a rule starts.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Roots {
    /// Those of the left side, each with the slot of the variable that names its class.
    pub left: Vec<(Option<usize>, usize)>,
    /// The right side.
    pub right: Option<usize>,
    /// The actions.
    pub actions: Vec<Action<usize>>,
    /// The two sides of each `if A = B`.
    pub equalities: Vec<[usize; 2]>,
}

impl Roots {
    /// The terms that a match adds: the right side, and those of the actions.
    pub fn built(&self) -> impl Iterator<Item = usize> {
        self.right.into_iter().chain(self.actions.iter().flat_map(Action::sides).copied())
    }

    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = &mut usize> {
        let of_actions = self.actions.iter_mut().flat_map(|action| match action {
            Action::Add(only) => std::slice::from_mut(only),
            Action::Merge(both) => both,
        });
        let left = self.left.iter_mut().map(|(_, root)| root);
        left.chain(&mut self.right).chain(of_actions).chain(self.equalities.iter_mut().flatten())
    }
}

/// One node of a pattern. Its children follow it, each with its own descendants.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub kind: Kind,
    /// The position after its last descendant.
    pub end: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    /// The class or leaf in this slot.
    Variable(usize),
    /// The member of the run in this slot that the innermost [`Repeat`](Self::Repeat) has come to.
    Element(usize),
    /// The operator with this position in [`Template::operators`].
    Op(usize),
    /// The operator in this slot.
    Call(usize),
    /// Its one child, once for each member of the runs in these slots.
    Repeat(Vec<usize>),
}

#[derive(Clone, Debug)]
pub(crate) struct Template<L> {
    pub parts: Vec<Part>,
    /// Each with the number of children that it was written with.
    pub operators: Vec<(L, usize)>,
    pub roots: Roots,
}

/// The positions of the siblings from `first` up to `end`.
pub(crate) fn siblings(parts: &[Part], first: usize, end: usize) -> impl Iterator<Item = usize> + Clone {
    let within = move |part: usize| (part < end).then_some(part);
    std::iter::successors(within(first), move |&part| within(parts[part].end))
}

/// The positions of a part's children.
pub(crate) fn children(parts: &[Part], part: usize) -> impl Iterator<Item = usize> + Clone {
    siblings(parts, part + 1, parts[part].end)
}

enum Task {
    /// Adds this node of the pattern, which stands inside this repeat.
    Enter(usize, Option<usize>),
    /// Ends this part.
    Leave(usize),
}

impl<L: Language> Template<L> {
    pub fn new() -> Self {
        Self { parts: Vec::new(), operators: Vec::new(), roots: Roots::default() }
    }

    pub fn of_rule<A: Analysis<L>>(rule: &Rewrite<L, A>) -> Self {
        let (mut template, variables) = (Self::new(), rule.all_variables());
        template.add_left(&rule.equation.left, variables);
        let mut add = |pattern: &Pattern<L>| template.add(pattern, variables, &rule.preamble.signature);
        let right = rule.right().map(&mut add);
        let actions = rule.actions().iter().map(|action| action.map(&mut add)).collect();
        let equalities = rule.equalities().iter().map(|sides| sides.each_ref().map(&mut add)).collect();
        template.roots = Roots { right, actions, equalities, ..template.roots };
        template
    }

    /// Adds the patterns of a left side. Those stay nested as they were written, so that a rule can splice.
    pub fn add_left(&mut self, left: &[(Option<Symbol>, Pattern<L>)], variables: &Variables) {
        for (binder, pattern) in left {
            let root = self.add(pattern, variables, &Signature::default());
            self.roots.left.push((binder.as_ref().and_then(|name| variables.slot(name.as_str())), root));
        }
    }

    /// Adds a pattern that fits the variables, and returns its top part. A node that is written under its own
    /// operator is spliced in if `signature` has that as associative.
    pub fn add(&mut self, pattern: &Pattern<L>, variables: &Variables, signature: &Signature<L>) -> usize {
        let slot_of = |name: &Symbol| variables.slot(name.as_str()).expect("the pattern has been checked");
        let (root, mut tasks) = (self.parts.len(), vec![Task::Enter(pattern.term().root(), None)]);
        while let Some(task) = tasks.pop() {
            let (node, mut repeat) = match task {
                Task::Enter(node, repeat) => (node, repeat),
                Task::Leave(part) => {
                    self.parts[part].end = self.parts.len();
                    continue;
                }
            };
            let kind = match pattern.form(node) {
                Form::Variable(name) => self.kind_of_variable(slot_of(name), variables, repeat),
                Form::Call(name) => Kind::Call(slot_of(name)),
                Form::Op(op) => {
                    self.operators.push((op.clone(), pattern.term().children(node).len()));
                    Kind::Op(self.operators.len() - 1)
                }
                Form::Repeat => {
                    repeat = Some(self.parts.len());
                    Kind::Repeat(Vec::new())
                }
            };
            tasks.push(Task::Leave(self.parts.len()));
            self.parts.push(Part { kind, end: 0 });
            tasks.extend(
                operands(pattern, node, signature).into_iter().rev().map(|child| Task::Enter(child, repeat)),
            );
        }
        root
    }

    /// Also enters a run among those of the repeat that it stands in.
    fn kind_of_variable(&mut self, slot: usize, variables: &Variables, repeat: Option<usize>) -> Kind {
        match (variables.role(slot), repeat.map(|repeat| &mut self.parts[repeat].kind)) {
            (Role::Operator, _) => Kind::Call(slot),
            (Role::Run | Role::ComputedRun, Some(Kind::Repeat(runs))) => {
                runs.extend((!runs.contains(&slot)).then_some(slot));
                Kind::Element(slot)
            }
            _ => Kind::Variable(slot),
        }
    }
}

/// The children of a node, with those that have its own associative operator replaced by theirs.
fn operands<L: Language>(pattern: &Pattern<L>, node: usize, signature: &Signature<L>) -> Vec<usize> {
    let associative = |node| match pattern.form(node) {
        Form::Op(op) if signature.laws(op)?.is_associative() => signature.position(op),
        _ => None,
    };
    let (family, mut operands) = (associative(node), Vec::new());
    let mut waiting: Vec<usize> = pattern.term().children(node).iter().rev().copied().collect();
    while let Some(child) = waiting.pop() {
        if family.is_some() && associative(child) == family {
            waiting.extend(pattern.term().children(child).iter().rev());
        } else {
            operands.push(child);
        }
    }
    operands
}
