//! Runs the host's analysis beside the math one.

use std::sync::Arc;

use eqsat_engine::{Analysis, Atom, Error, ErrorKind, Fault, Id, Result};

use super::access::{lend_to_inspect, lend_to_write};
use super::callback::{Callback, ask, call_host};
use super::error::{EQSAT_OK, invalid};
use super::graph::{Access, ClassData, Functions, Graph, Hosted, Value, eqsat_data, raw_ids};
use super::operator::write_operator;
use crate::theory::{ContainsMath, Facts, Math, MathAnalysis};

impl Hosted {
    /// Runs one step of the host's analysis, if there is one and it is keeping up.
    fn step<T>(&self, step: impl FnOnce(&Callback<Functions>) -> Result<Option<T>>) -> Option<T> {
        let host = self.host.as_ref().filter(|_| !self.is_behind.get())?;
        self.check_failure().and_then(|()| step(host)).unwrap_or_else(|error| {
            self.is_behind.set(true);
            self.failure.borrow_mut().get_or_insert(error);
            None
        })
    }

    /// Joins a value of the host's into a class's data, and says whether that changed.
    fn join_value(&self, data: &mut ClassData, other: &Arc<Value>) -> bool {
        let joined = match data.value() {
            Some(current) => self.step(|host| join_values(host, current, other)),
            None => Some(Arc::clone(other)),
        };
        joined.map(|joined| data.set_value(joined)).is_some()
    }
}

#[inline(never)]
fn make_with_value(graph: &Graph, op: &Math, children: &[Id]) -> ClassData {
    let value = graph.analysis.step(|host| make_value(graph, host, op, children));
    let facts = MathAnalysis::facts_of(graph, op, children);
    match value {
        Some(value) => ClassData::WithValue(Box::new((facts, value))),
        None => ClassData::Facts(facts),
    }
}

fn make_value(
    graph: &Graph,
    host: &Callback<Functions>,
    op: &Math,
    children: &[Id],
) -> Result<Option<Arc<Value>>> {
    let data_of = |&child: &Id| graph.data(child).value().map(|value| value.data);
    // A child lacks data only while catching up, and its parents are made again once it has some.
    let (Some(make), Some(child_data)) =
        (host.0.make, children.iter().map(data_of).collect::<Option<Vec<_>>>())
    else {
        return Ok(None);
    };
    let ((kind, text), ids) = (write_operator(op)?, raw_ids(graph, children));
    let (mut data, mut value) = (0, None);
    // SAFETY: the arrays outlive the call, and have one item for each child.
    lend_to_inspect(graph, children, &"the analysis's `make`", |egraph| unsafe {
        let user = host.1.pointer();
        let status =
            make(user, egraph, kind, text.as_ptr(), ids.as_ptr(), child_data.as_ptr(), ids.len(), &mut data);
        value = (status == EQSAT_OK).then(|| Arc::new(Value { data, host: Arc::clone(host) }));
        status
    })?;
    Ok(value)
}

/// The joined value, if it differs from `current`.
fn join_values(host: &Callback<Functions>, current: &Value, other: &Value) -> Result<Option<Arc<Value>>> {
    let Some(join) = host.0.join else { return Ok(None) };
    let mut data = 0;
    let changed = ask(|changed| {
        // SAFETY: both outputs outlive the call.
        call_host(&"the analysis's `join`", || unsafe {
            join(host.1.pointer(), current.data, other.data, &mut data, changed)
        })
    })?;
    Ok(changed.then(|| Arc::new(Value { data, host: Arc::clone(host) })))
}

impl Analysis<Math> for Hosted {
    type Data = ClassData;

    fn is_inert(&self) -> bool {
        self.math.is_inert() && self.host.is_none()
    }

    #[inline(always)]
    fn make(graph: &Graph, op: &Math, children: &[Id]) -> ClassData {
        match graph.analysis.host {
            None => MathAnalysis::data_of(graph, op, children),
            Some(_) => make_with_value(graph, op, children),
        }
    }

    #[inline(always)]
    fn join(&mut self, data: &mut ClassData, other: &ClassData) -> bool {
        let changed = other.value().is_some_and(|other| self.join_value(data, other));
        self.math.join(data.facts_mut(), other.facts()) | changed
    }

    fn has_modify(&self) -> bool {
        self.host.as_ref().is_some_and(|host| host.0.modify.is_some())
    }

    fn modify(graph: &mut Graph, class: Id) -> Result<()> {
        let Some(modify) = graph.analysis.step(|host| Ok(host.0.modify)) else { return Ok(()) };
        // The clone keeps the value alive if `modify` merges its class away.
        let Some(value) = graph.data(class).value().cloned() else { return Ok(()) };
        // SAFETY: the function and the data belong together.
        let call = |egraph| unsafe { modify(value.host.1.pointer(), egraph, class.into(), value.data) };
        lend_to_write(graph, Access::Write, &"the analysis's `modify`", call)
            .inspect_err(|_| graph.analysis.is_behind.set(true))
    }

    #[inline(always)]
    fn constant(&self, data: &ClassData) -> Option<Math> {
        self.math.constant(data.facts())
    }

    #[inline(always)]
    fn heap_bytes(data: &ClassData) -> usize {
        let hosted = size_of::<(Facts, Arc<Value>)>() + size_of::<Value>();
        MathAnalysis::heap_bytes(data.facts()) + data.value().map_or(0, |_| hosted)
    }

    fn parse_atom(&self, atom: Atom<'_>, arity: usize) -> Result<Math, String> {
        self.math.parse_atom(atom, arity)
    }

    fn signature(&self) -> eqsat_engine::Signature<Math> {
        self.math.signature()
    }

    fn fault(&self) -> Option<Fault> {
        self.check_failure().err().map(Fault::Failed).or_else(|| self.math.fault())
    }
}

impl ContainsMath for Hosted {
    fn math(&self) -> &MathAnalysis {
        &self.math
    }

    fn math_mut(&mut self) -> Option<&mut MathAnalysis> {
        Some(&mut self.math)
    }

    #[inline(always)]
    fn facts(data: &ClassData) -> &Facts {
        data.facts()
    }

    #[inline(always)]
    fn only_facts(facts: Facts) -> ClassData {
        ClassData::Facts(facts)
    }
}

/// Shows every node and class to a host's analysis that is behind. Joining is idempotent, so what it has seen
/// before does no harm.
pub(super) fn catch_up(graph: &mut Graph) -> Result<()> {
    if !graph.analysis.is_behind.get() {
        return Ok(());
    }
    graph.rebuild()?;
    graph.analysis.is_behind.set(false);
    let outcome = analyze_anew(graph);
    outcome.inspect_err(|_| graph.analysis.is_behind.set(true))
}

fn analyze_anew(graph: &mut Graph) -> Result<()> {
    let nodes: Vec<_> = graph.all_nodes().map(|node| node.id).collect();
    for node in nodes {
        let node = graph.node(node);
        let (class, made) = (node.class, Hosted::make(graph, node.op, node.children));
        graph.refine(class, &made)?;
    }
    graph.rebuild()?;
    for class in graph.classes().collect::<Vec<_>>() {
        Hosted::modify(graph, graph.find(class))?;
    }
    graph.rebuild()
}

pub(super) fn host_data(graph: &Graph, class: Id) -> Result<eqsat_data> {
    if graph.analysis.host.is_none() {
        return Err(invalid("this graph has no analysis of the host's; set one in its options"));
    }
    let value = graph.data(class).value().filter(|_| !graph.analysis.is_behind.get());
    let missing =
        || Error::new(ErrorKind::NotFound, format!("class {class} has no data, as the analysis has failed"));
    value.map(|value| value.data).ok_or_else(missing)
}
