//! Every path to an item that this release added.
#![allow(unused_imports)]

const _: () = {
    use eqsat::MatchBatch;
};
const _: () = {
    use eqsat::math::{
        CostOfNode, Costs, Emit, Finding, Limit, MAX_THREADS, Numbers, Optimized, Optimizer, Options,
        Program, RuleCheck, Rules, Spelling, Statements, Target, Theory, Value, Verdict, Width, aim,
        check_rules, prove, saturate,
    };
};
const _: () = {
    use eqsat::math::infix::{Spelling, operator_named, parse_in, parse_spelled};
};
