//! The variables of a rule: what each stands for, and whether a pattern uses it so.

use super::rule::Left;
use crate::term::{DOTS, Form, Lexer, Token, excerpt};
use crate::{Error, ErrorKind, Language, Pattern, Signature, Symbol};

/// What a variable stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A class that the left side matched.
    Class,
    /// The classes of a run of children.
    Run,
    /// The operator of a node.
    Operator,
    /// A leaf from a `where` clause.
    Computed,
    /// Leaves and classes from a `where` clause.
    ComputedRun,
}

impl Role {
    /// Whether it stands for any number of things, and so is written with dots.
    pub fn is_run(self) -> bool {
        matches!(self, Self::Run | Self::ComputedRun)
    }
}

/// The variables of a rule, each in its *slot*: first the classes, then the runs, the operators, and what `where`
/// clauses compute. Names have their `?`, and no dots.
#[derive(Clone, Debug, Default)]
pub struct Variables {
    names: Vec<Symbol>,
    class_count: usize,
    /// The roles of those after the classes.
    roles: Vec<Role>,
}

/// A pattern that does not fit the variables of its rule.
#[derive(Debug)]
pub(super) struct Misuse {
    /// The token to point at.
    pub token: Symbol,
    /// What follows the rule's name in the message.
    pub complaint: String,
}

impl Misuse {
    pub fn in_rule(&self, name: &str) -> Error {
        Error::new(ErrorKind::Rule, format!("rule `{name}` {}", self.complaint))
    }

    /// The error, at the first such token from `start` on. That may have dots after it.
    pub fn in_text(&self, name: &str, start: &Lexer<'_>) -> Error {
        let is_wanted = |text: &str| match text.strip_prefix(self.token.as_str()) {
            Some(rest) => rest.is_empty() || rest == DOTS,
            None => self.token.as_str() == DOTS && text.ends_with(DOTS),
        };
        let mut lexer = start.clone();
        let offset = loop {
            let offset = lexer.offset();
            match lexer.next_token() {
                Ok(Token::Bare(text)) if is_wanted(text) => break offset,
                Ok(Token::End) | Err(_) => break start.offset(),
                Ok(_) => {}
            }
        };
        self.in_rule(name).at(start.locate(offset))
    }
}

fn misuse<T>(token: &Symbol, complaint: String) -> Result<T, Misuse> {
    Err(Misuse { token: token.clone(), complaint })
}

/// One occurrence of a variable.
struct Use<'p> {
    name: &'p Symbol,
    is_operator: bool,
    /// The number of the innermost `...` that repeats it.
    repeat: Option<usize>,
}

/// The occurrences of variables in a pattern, from left to right.
#[derive(Default)]
struct Uses<'p> {
    uses: Vec<Use<'p>>,
    repeat_count: usize,
    has_nested_repeats: bool,
}

impl<'p> Uses<'p> {
    fn add<L: Language>(&mut self, pattern: &'p Pattern<L>) {
        if pattern.is_plain() {
            return self.uses.extend(pattern.variables().map(|name| Use {
                name,
                is_operator: false,
                repeat: None,
            }));
        }
        let mut waiting = vec![(pattern.term().root(), None)];
        while let Some((node, mut repeat)) = waiting.pop() {
            match pattern.form(node) {
                Form::Op(_) => {}
                Form::Variable(name) => self.uses.push(Use { name, is_operator: false, repeat }),
                Form::Call(name) => self.uses.push(Use { name, is_operator: true, repeat }),
                Form::Repeat => {
                    self.has_nested_repeats |= repeat.replace(self.repeat_count).is_some();
                    self.repeat_count += 1;
                }
            }
            waiting.extend(pattern.term().children(node).iter().rev().map(|&child| (child, repeat)));
        }
    }
}

impl Variables {
    /// The variables that a left side binds. One that occurs only under dots is a run.
    pub(super) fn of_left<L: Language>(left: &Left<L>, signature: &Signature<L>) -> Result<Self, Misuse> {
        let mut found = Uses::default();
        for (binder, pattern) in left {
            found.uses.extend(binder.iter().map(|name| Use { name, is_operator: false, repeat: None }));
            found.add(pattern);
        }
        let mut variables = Self::default();
        if left.iter().all(|(_, pattern)| pattern.is_plain()) {
            found.uses.iter().for_each(|found| variables.push_unless_known(found.name, Role::Class));
            return Ok(variables);
        }

        if found.has_nested_repeats {
            return misuse(
                &DOTS.into(),
                "has a run inside a run on its left side; match the inner one by a second rule".into(),
            );
        }
        left.iter().try_for_each(|(_, pattern)| check_unordered_runs(pattern, signature))?;
        let role_of = |name: &Symbol| {
            let mut uses = found.uses.iter().filter(|other| other.name == name);
            match (uses.clone().any(|other| other.is_operator), uses.all(|other| other.repeat.is_some())) {
                (true, _) => Role::Operator,
                (false, true) => Role::Run,
                (false, false) => Role::Class,
            }
        };
        for role in [Role::Class, Role::Run, Role::Operator] {
            for Use { name, .. } in found.uses.iter().filter(|found| role_of(found.name) == role) {
                variables.push_unless_known(name, role);
            }
        }
        for Use { name, is_operator, .. } in
            found.uses.iter().filter(|found| role_of(found.name) == Role::Operator)
        {
            let shown = excerpt(name.as_str());
            if !is_operator {
                return misuse(
                    name,
                    format!("uses {shown} both as an operator and as a term on its left side"),
                );
            }
            if found.uses.iter().all(|other| other.name != *name || other.repeat.is_some()) {
                return misuse(
                    name,
                    format!("has the operator {shown} only under `...`, but a run holds no operators"),
                );
            }
        }
        variables.check(&found, "on its left side").map(|()| variables)
    }

    fn push_unless_known(&mut self, name: &Symbol, role: Role) {
        if !self.names.contains(name) {
            self.push(name.clone(), role);
        }
    }

    /// Gives a variable the next slot. The roles must come in their order.
    pub fn push(&mut self, name: Symbol, role: Role) {
        self.names.push(name);
        match role {
            Role::Class => self.class_count += 1,
            _ => self.roles.push(role),
        }
    }

    /// Forgets what `where` clauses compute.
    pub(super) fn drop_computed(&mut self) {
        self.names.truncate(self.matched_count());
        self.roles.truncate(self.names.len() - self.class_count);
    }

    /// All the names, by slot.
    pub fn names(&self) -> &[Symbol] {
        &self.names
    }

    /// The names of those that stand for one class.
    #[inline]
    pub fn classes(&self) -> &[Symbol] {
        &self.names[..self.class_count]
    }

    /// The number of those that the left side binds.
    pub fn matched_count(&self) -> usize {
        self.class_count + self.roles.iter().filter(|role| matches!(role, Role::Run | Role::Operator)).count()
    }

    /// Whether there is no run and no operator among them.
    pub fn are_plain(&self) -> bool {
        self.roles.iter().all(|&role| role == Role::Computed)
    }

    /// The slot of a name.
    pub fn slot(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|known| known.as_str() == name)
    }

    /// What the variable in a slot stands for.
    pub fn role(&self, slot: usize) -> Role {
        slot.checked_sub(self.class_count).map_or(Role::Class, |later| self.roles[later])
    }

    /// Checks that a pattern can be built from these variables. `place` says where in the rule it stands.
    pub(super) fn check_pattern<L: Language>(&self, pattern: &Pattern<L>, place: &str) -> Result<(), Misuse> {
        let mut found = Uses::default();
        found.add(pattern);
        self.check(&found, place)
    }

    fn check(&self, found: &Uses<'_>, place: &str) -> Result<(), Misuse> {
        let mut has_run = vec![false; found.repeat_count];
        for &Use { name, is_operator, repeat } in &found.uses {
            let shown = || excerpt(name.as_str());
            if name.as_str().ends_with(DOTS) && !self.are_plain() {
                return misuse(
                    name,
                    format!("has {} {place} under an operator that is not declared `variadic`", shown()),
                );
            }
            let Some(slot) = self.slot(name.as_str()) else {
                let mut misuse = unbound(name, place);
                if self.slot(&format!("{name}{DOTS}")).is_some() {
                    misuse.complaint +=
                        "; there the dots are under an operator that is not declared `variadic`";
                }
                return Err(misuse);
            };
            match (self.role(slot), is_operator, repeat) {
                (Role::Class | Role::Run | Role::ComputedRun, true, _) => {
                    return misuse(
                        name,
                        format!("uses {} as an operator {place}, but it stands for a term", shown()),
                    );
                }
                (Role::Run | Role::ComputedRun, false, Some(repeat)) => has_run[repeat] = true,
                (Role::Run | Role::ComputedRun, false, None) => {
                    let advice = "dots repeat a child only under a variadic operator";
                    return misuse(
                        name,
                        format!("uses the run {} {place} with no `...` after it; {advice}", shown()),
                    );
                }
                _ => {}
            }
        }
        let Some(idle) = has_run.iter().position(|has_run| !has_run) else { return Ok(()) };
        let inside = found.uses.iter().find(|found| found.repeat == Some(idle));
        misuse(
            inside.map_or(&DOTS.into(), |found| found.name),
            format!("has a `...` {place} with no run to repeat"),
        )
    }
}

pub(super) fn unbound(name: &Symbol, place: &str) -> Misuse {
    Misuse {
        token: name.clone(),
        complaint: format!("uses {name} {place}, but its left side does not bind it"),
    }
}

/// Two runs would share the children of a commutative operator in exponentially many ways.
fn check_unordered_runs<L: Language>(pattern: &Pattern<L>, signature: &Signature<L>) -> Result<(), Misuse> {
    for (node, (_, children)) in pattern.term().nodes().enumerate() {
        if let Form::Op(op) = pattern.form(node)
            && children.iter().filter(|&&child| matches!(pattern.form(child), Form::Repeat)).count() > 1
            && signature.laws(op).is_some_and(|laws| laws.is_commutative())
        {
            let name = op.to_string();
            let complaint = format!(
                "has two runs under `{}`, but a commutative pattern may have one at most",
                excerpt(&name)
            );
            return misuse(&name.as_str().into(), complaint);
        }
    }
    Ok(())
}
