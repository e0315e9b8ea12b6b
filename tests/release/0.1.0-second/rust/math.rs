//! What this release added to `eqsat::math`.

use std::borrow::Cow;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::num::{NonZeroU8, NonZeroUsize};
use std::ops::ControlFlow;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use eqsat::extract::Weights;
use eqsat::math::infix::{operator_named, parse_in, parse_spelled};
use eqsat::math::{
    Assumptions, ContainsMath, CostOfNode, Costs, Emit, Expression, Facts, Finding, Limit, MAX_THREADS, Math,
    MathAnalysis, Numbers, Operator, Optimized, Optimizer, Options, Program, Rational, RuleCheck, RuleGroups,
    Rules, Schedule, Simplified, Simplifier, Spelling, Statements, Target, Theory, Value, Verdict, Width,
    aim, check_rules, prove, saturate,
};
use eqsat::proof::Reason;
use eqsat::run::IterationReport;
use eqsat::{
    Atom, EGraph, Error, Id, Interrupt, Limits, Pattern, Proof, Report, Result, Rewrite, RuleSet, Runner,
    StopReason, Symbol, Term, TermBuilder,
};

use crate::api::is;

methods! {
    impl Spelling {
        fn with_decimals(this: Spelling, decimals: Option<bool>) -> Spelling;
        fn extend(this: &mut Spelling, other: &Spelling);
        fn has_decimals(this: &Spelling) -> bool;
        fn to_s_expression(this: &Spelling, term: &Term<Math>, is_shared: bool) -> Result<String>;
        fn to_infix(this: &Spelling, term: &Term<Math>) -> Result<String>;
    }
}
traits! {
    type Spelling: [Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + Default + PartialEq +
        Eq];
}

methods! {
    impl MathAnalysis {
        fn off() -> MathAnalysis;
        fn with_theory(this: MathAnalysis, theory: Arc<Theory>) -> MathAnalysis;
        fn theory(this: &MathAnalysis) -> &Arc<Theory>;
        fn numbers(this: &MathAnalysis) -> Numbers;
        fn is_on(this: &MathAnalysis) -> bool;
        fn data_of[A: ContainsMath](egraph: &EGraph<Math, A>, op: &Math, children: &[Id]) -> A::Data;
    }
}

fn cost_of_node(value: CostOfNode) -> Arc<dyn Fn(&Math, &[f64]) -> Result<Option<f64>> + Send + Sync> {
    value
}

fn costs_fields(value: Costs) {
    let Costs { weights, is_depth, function, .. } = value;
    is::<Weights>(weights);
    is::<bool>(is_depth);
    is::<Option<CostOfNode>>(function);
}
methods! {
    impl Costs {
        fn of_node(this: &Costs, op: &Math, children: &[f64]) -> Result<Option<f64>>;
        fn of_term(this: &Costs, term: &Term<Math>) -> Result<Option<f64>>;
    }
}
traits! {
    type Costs: [Send + Sync + Unpin + Clone + Default + Debug];
}

fn emit_fields(value: Emit) {
    let Emit { target, arguments, .. } = value;
    is::<Option<Target>>(target);
    is::<Vec<String>>(arguments);
}
methods! {
    impl Emit {
        fn set_function(this: &mut Emit, name: &str) -> Result<()>;
    }
}
traits! {
    type Emit: [Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + Default + PartialEq + Eq];
}

variants! {
    Target: C, Python
}
traits! {
    type Target: [Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug +
        PartialEq + Eq];
}

methods! {
    impl Facts {
        fn declared(this: &Facts, fact: usize) -> Option<Cow<'_, Value>>;
    }
}

fn limit_variants<T>(value: Limit<T>) {
    match value {
        Limit::Default => {}
        Limit::Lifted => {}
        Limit::At(a) => is::<T>(a),
    }
}
methods! {
    for[T] impl Limit<T> {
        fn or(this: Limit<T>, default: Option<T>) -> Option<T>;
        fn unless_zero(limit: T) -> Limit<T> where [T: Default + PartialEq];
    }
}
traits! {
    for[T] type Limit<T>: [Send] where [T: Send];
    for[T] type Limit<T>: [Sync] where [T: Sync];
    for[T] type Limit<T>: [Unpin] where [T: Unpin];
    for[T] type Limit<T>: [UnwindSafe] where [T: UnwindSafe];
    for[T] type Limit<T>: [RefUnwindSafe] where [T: RefUnwindSafe];
    for[T: Clone] type Limit<T>: [Clone];
    for[T: Copy] type Limit<T>: [Copy];
    for[T: Debug] type Limit<T>: [Debug];
    for[T] type Limit<T>: [Default + From<Option<T>>];
    for[T: PartialEq] type Limit<T>: [PartialEq];
    for[T: Eq] type Limit<T>: [Eq];
}

const _: usize = MAX_THREADS;

fn options_fields(value: Options) {
    let Options {
        iteration_limit,
        node_limit,
        time_limit,
        memory_limit,
        schedule,
        resume,
        defers_analysis,
        threads,
        interrupt,
        analysis,
        theory,
        fold,
        proofs,
        assumptions,
        prune,
        until,
        rounds,
        algebra,
        keep_accuracy,
        emit,
        shared_graph,
        costs,
        decimals,
        digits,
        ..
    } = value;
    is::<Limit<usize>>(iteration_limit);
    is::<Limit<usize>>(node_limit);
    is::<Limit<Duration>>(time_limit);
    is::<Limit<usize>>(memory_limit);
    is::<Schedule>(schedule);
    is::<bool>(resume);
    is::<bool>(defers_analysis);
    is::<usize>(threads);
    is::<Option<Interrupt>>(interrupt);
    is::<Option<bool>>(analysis);
    is::<Option<Arc<Theory>>>(theory);
    is::<bool>(fold);
    is::<bool>(proofs);
    is::<Assumptions>(assumptions);
    is::<Option<bool>>(prune);
    is::<Vec<String>>(until);
    is::<Option<NonZeroUsize>>(rounds);
    is::<Option<bool>>(algebra);
    is::<bool>(keep_accuracy);
    is::<Emit>(emit);
    is::<bool>(shared_graph);
    is::<Option<Costs>>(costs);
    is::<Option<bool>>(decimals);
    is::<Option<NonZeroU8>>(digits);
}
methods! {
    impl Options {
        fn set['s](this: &'s mut Options, name: &str, value: &str) -> Result<&'s mut Options>;
        fn limits(this: &Options, defaults: Limits) -> Limits;
        fn thread_count(this: &Options) -> usize;
        fn is_interrupted(this: &Options) -> bool;
        fn new_analysis(this: &Options) -> MathAnalysis;
        fn new_graph(this: &Options) -> Result<EGraph<Math, MathAnalysis>>;
        fn for_replay(this: &Options) -> Options;
    }
}
traits! {
    type Options: [Send + Sync + Unpin + Clone + Debug + Default];
}

fn optimized_fields(value: Optimized) {
    let Optimized { program, cost_before, cost_after, stop_reason, code, .. } = value;
    is::<Program>(program);
    is::<f64>(cost_before);
    is::<f64>(cost_after);
    is::<StopReason>(stop_reason);
    is::<Option<String>>(code);
}
traits! {
    type Optimized: [Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + PartialEq];
}

methods! {
    impl Optimizer {
        fn new() -> Optimizer;
        fn with(options: Options) -> Optimizer;
        fn options(this: &Optimizer) -> &Options;
        fn optimize(this: &Optimizer, program: &Program) -> Result<Optimized>;
        fn optimize_with_progress(this: &Optimizer, program: &Program, progress: impl FnMut(usize, f64) ->
            ControlFlow<()>) -> Result<Optimized>;
    }
}
traits! {
    type Optimizer: [Send + Sync + Unpin + Clone + Debug + Default];
}

methods! {
    impl Program {
        fn cost(this: &Program, weights: &Weights) -> f64;
        fn new(expressions: &[impl Expression]) -> Result<Program>;
        fn from_nodes(nodes: TermBuilder<Math>, outputs: &[usize]) -> Result<Program>;
        fn nodes(this: &Program) -> impl ExactSizeIterator<Item = (&Math, &[usize])> + DoubleEndedIterator;
        fn op(this: &Program, node: usize) -> &Math;
        fn outputs(this: &Program) -> &[usize];
        fn terms(this: &Program) -> impl ExactSizeIterator<Item = Term<Math>>;
        fn as_term(this: &Program) -> &Term<Math>;
        fn statements(this: &Program) -> Result<Statements>;
        fn to_text(this: &Program) -> Result<String>;
    }
}
traits! {
    type Program: [Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + PartialEq + Eq + Hash +
        Display];
}

fn statements_fields(value: Statements) {
    let Statements { assignments, outputs, .. } = value;
    is::<Vec<(Symbol, Term<Math>)>>(assignments);
    is::<Vec<Term<Math>>>(outputs);
}
traits! {
    type Statements: [Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + PartialEq + Eq];
}

fn verdict_fields(value: Verdict) {
    let Verdict { proof, conflict, report, .. } = value;
    is::<Result<Proof<Math>>>(proof);
    is::<Option<Proof<Math>>>(conflict);
    is::<Report>(report);
}
traits! {
    type Verdict: [Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug];
}

methods! {
    impl Rational {
        fn from_u128(value: u128) -> Rational;
    }
}

variants! {
    Finding: Wrong, Warning, Unchecked, Sampled, Exhausted
}
methods! {
    impl Finding {
        fn name(this: Finding) -> &'static str;
    }
}
traits! {
    type Finding: [Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug +
        PartialEq + Eq];
}

fn rule_check_fields(value: RuleCheck) {
    let RuleCheck { rule, finding, detail, values, .. } = value;
    is::<String>(rule);
    is::<Finding>(finding);
    is::<String>(detail);
    is::<Vec<(Symbol, Math)>>(values);
}
traits! {
    type RuleCheck: [Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + PartialEq + Eq +
        Display];
}

fn the_default_analysis_of_rules(value: Rules) -> Rules<MathAnalysis> {
    value
}
methods! {
    for[A: ContainsMath] impl Rules<A> {
        fn check_proof(this: &Rules<A>, proof: &Proof<Math>) -> Result<Vec<Reason>>;
        fn new() -> Rules<A>;
        fn add_groups(this: &mut Rules<A>, groups: RuleGroups) -> &mut Rules<A>;
        fn add_text['s](this: &'s mut Rules<A>, text: &str) -> Result<&'s mut Rules<A>>;
        fn add_named_text['s](this: &'s mut Rules<A>, name: &str, text: &str) -> Result<&'s mut Rules<A>>;
        fn add_rule['s](this: &'s mut Rules<A>, name: &str, left: &str, right: &str, guard: Option<&str>) ->
            Result<&'s mut Rules<A>>;
        fn add_rewrite(this: &mut Rules<A>, rewrite: Rewrite<Math, A>) -> &mut Rules<A>;
        fn theory(this: &Rules<A>) -> &Arc<Theory>;
        fn groups(this: &Rules<A>) -> RuleGroups;
        fn has_built_in(this: &Rules<A>) -> bool;
        fn is_only_built_in(this: &Rules<A>) -> bool;
        fn needs_analysis(this: &Rules<A>, options: &Options) -> bool;
        fn warnings(this: &Rules<A>) -> Vec<Error>;
        fn compiled(this: &Rules<A>) -> Result<&RuleSet<Math, A>>;
        fn for_simplifier(this: &Rules<A>) -> Result<&Rules>;
        fn without_callbacks(this: &Rules<A>) -> Result<Rules>;
        fn prepare(this: &Rules<A>, term: &Term<Math>) -> Result<Option<Term<Math>>>;
        fn parse_infix(this: &Rules<A>, text: &str) -> Result<(Term<Math>, Spelling)>;
    }
}
traits! {
    for[A: ContainsMath] type Rules<A>: [Send + Sync + Unpin];
    for[A: ContainsMath] type Rules<A>: [From<RuleGroups> + From<RuleSet<Math, A>> + FromStr<Err = Error> +
        Default + Clone + Debug];
}

traits! {
    type (Term<Math>, Spelling): [Expression];
}

fn simplified_fields(value: Simplified) {
    let Simplified { spelling, note, .. } = value;
    is::<Spelling>(spelling);
    is::<Option<String>>(note);
}
methods! {
    impl Simplified {
        fn proof(this: &Simplified) -> Result<&Proof<Math>>;
    }
}

methods! {
    impl Simplifier {
        fn prove(this: &Simplifier, from: &(impl Expression + ?Sized), to: &(impl Expression + ?Sized)) ->
            Result<Proof<Math>>;
        fn with(rules: Rules, options: Options) -> Simplifier;
        fn with_proofs(this: Simplifier, proofs: bool) -> Simplifier;
        fn options(this: &Simplifier) -> &Options;
        fn rules(this: &Simplifier) -> &Rules;
        fn explain_conflict(this: &Simplifier, expressions: &[impl Expression]) ->
            Result<Option<Proof<Math>>>;
    }
}

fn numbers_variants(value: Numbers) {
    match value {
        Numbers::Real => {}
        Numbers::Integer => {}
        Numbers::Bits(a) => is::<Width>(a),
        Numbers::None => {}
        _ => {}
    }
}
methods! {
    impl Numbers {
        fn read(this: Numbers, atom: Atom<'_>, arity: usize) -> Result<Math, String>;
        fn parse(this: Numbers, text: &str) -> Result<Term<Math>>;
        fn parse_pattern(this: Numbers, text: &str) -> Result<Pattern<Math>>;
        fn convert(this: Numbers, op: &Math, arity: usize) -> Result<Math>;
        fn convert_term(this: Numbers, term: &Term<Math>) -> Result<Term<Math>>;
    }
}
traits! {
    type Numbers: [Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug +
        Default + PartialEq + Eq + Hash + Display];
}

methods! {
    impl Theory {
        fn rule[A: ContainsMath](this: &Arc<Theory>, name: &str, left: &str, right: Option<&str>, guard:
            Option<&str>) -> Result<Rewrite<Math, A>>;
        fn fold(this: &Theory, op: &Math, children: &[Option<&Math>]) -> Option<Math>;
        fn parse(text: &str) -> Result<Theory>;
        fn numbers(this: &Theory) -> Numbers;
        fn prunes_constants(this: &Theory) -> bool;
        fn fact_names(this: &Theory) -> impl ExactSizeIterator<Item = &str>;
    }
}
traits! {
    type Theory: [Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Default + Display + Debug];
}

fn value_variants(value: Value) {
    match value {
        Value::Number(a) => is::<Rational>(a),
        Value::Truth(a) => is::<bool>(a),
        Value::Symbol(a) => is::<Symbol>(a),
        Value::Set(a) => is::<Arc<[Value]>>(a),
        _ => {}
    }
}
const _: usize = Value::MAX_MEMBERS;
methods! {
    impl Value {
        fn as_number(this: &Value) -> Option<&Rational>;
        fn as_truth(this: &Value) -> Option<bool>;
        fn as_set(this: &Value) -> Option<&[Value]>;
    }
}
traits! {
    type Value: [Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + PartialEq + Eq +
        PartialOrd + Ord + Hash + Display];
}

methods! {
    impl Width {
        fn new(bits: u32) -> Option<Width>;
        fn get(this: Width) -> u32;
    }
}
traits! {
    type Width: [Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug +
        PartialEq + Eq + Hash];
}

functions! {
    fn parse_in(text: &str, numbers: Numbers) -> Result<Term<Math>>;
    fn parse_spelled(text: &str) -> Result<(Term<Math>, Spelling)>;
    fn operator_named(name: &str) -> Option<Operator>;
    fn prove[A: ContainsMath](egraph: &mut EGraph<Math, A>, terms: [&Term<Math>; 2], rules: &Rules<A>,
        options: &Options, hook: impl FnMut(&mut EGraph<Math, A>, &[IterationReport]) ->
        Result<ControlFlow<()>>) -> Result<Verdict>;
    fn check_rules(rules: &Rules, options: &Options) -> Result<Vec<RuleCheck>>;
    fn aim[A: ContainsMath](egraph: &mut EGraph<Math, A>, roots: &[Id], rules: &Rules<A>, options: &Options,
        runner: &mut Runner) -> Result<()>;
    fn saturate[A: ContainsMath](egraph: &mut EGraph<Math, A>, rules: &Rules<A>, options: &Options, runner:
        &mut Runner, hook: impl FnMut(&mut EGraph<Math, A>, &[IterationReport]) -> Result<ControlFlow<()>>) ->
        Result<Report>;
}
