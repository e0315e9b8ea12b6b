//! `eqsat prove`.

use eqsat::math::RuleGroups;
use eqsat::{Result, StopReason};

use crate::arguments::Prove;
use crate::console::{Console, Status};
use crate::engine::Engine;
use crate::input::Source;
use crate::problem::{Posed, Problem, json_report, show_conflict};
use crate::progress::run_with_progress;

pub fn prove(arguments: &Prove, engine: &Engine, console: &mut Console) -> Result<()> {
    let Prove { from, to, notation, .. } = arguments;
    let rules = arguments.rules.read(RuleGroups::default(), console)?;
    let mut problem = Problem::new(&rules, arguments.rules.assumptions(notation, console)?);
    for source in [Source::argument("FROM", from), Source::argument("TO", to)] {
        problem.terms.push(rules.read_term(&source.whole(), notation, console)?);
    }
    let Posed { mut egraph, roots, .. } = problem.pose_with_math(engine, true)?;
    let mut runner = engine.runner().with_goal(roots[0], roots[1]);
    let report =
        run_with_progress(&mut runner, &mut egraph, &rules.compile()?, |egraph| problem.tidy(egraph))?;
    if arguments.report {
        console.aside(&report);
    }

    let mut answer = json_report(&report, arguments.report);
    answer["proved"] = false.into();
    match &report.stop_reason {
        StopReason::Unsound(_) => {
            console.fail(Status::Negative, &report.stop_reason);
            answer["conflict"] = show_conflict(egraph.explain_conflict(), notation, console);
        }
        _ if egraph.are_equal(roots[0], roots[1]) => {
            let proof = egraph.explain(&problem.terms[0], &problem.terms[1])?;
            if console.json {
                (answer["proved"], answer["proof"]) = (true.into(), notation.json_proof(&proof)?);
            } else {
                console.line(notation.write_proof(&proof));
            }
        }
        StopReason::Saturated => console.fail(Status::Negative, "no proof: the rules saturated without one"),
        limit => {
            console.fail(Status::Negative, format!("no proof within the limits; try a larger --{limit}"))
        }
    }
    if console.json {
        console.line(answer);
    }
    Ok(())
}
