//! Whatever the simplifier finds has a proof that the checker accepts, and the prover finds it too.

use eqsat::math::{Assumptions, Math, Options, RuleGroups, Rules, Simplified, Simplifier, infix};
use eqsat::proof::Reason;
use eqsat::{ErrorKind, Proof, Term};

use crate::common::shared;
use crate::simplify::properties::{assert_none, seeds};
use crate::support::reference::evaluate;
use crate::term;

fn with_options(rules: Rules, settings: &[(&str, &str)]) -> Simplifier {
    let mut options = Options::default();
    for (name, value) in settings {
        options.set(name, value).unwrap();
    }
    Simplifier::with(rules, options)
}

fn built_in() -> Rules {
    RuleGroups::default().into()
}

/// A proof with what the checker trusted, or what is wrong with it.
type Checked = Result<(Proof<Math>, Vec<Reason>), String>;

/// Simplifies with proofs and without, and checks each proof.
fn proofs(simplifier: &Simplifier, inputs: &[Term<Math>]) -> Vec<Checked> {
    let plain = simplifier.simplify_all(inputs);
    let explained = simplifier.clone().with_proofs(true).simplify_all(inputs);
    let check = |input: &Term<Math>, plain: Simplified, explained: Simplified| {
        let proof = explained.proof().map_err(|error| format!("{input}: {error}"))?;
        assert_eq!(
            (&explained.term, explained.iterations, explained.nodes),
            (&plain.term, plain.iterations, plain.nodes)
        );
        assert_eq!((&proof.from(), &proof.to()), (input, &plain.term));
        let trusted = simplifier.rules().check_proof(proof).map_err(|error| format!("{error}\n{proof}"))?;
        assert!(!trusted.contains(&Reason::Algebra) && !trusted.contains(&Reason::Reordering));
        Ok((proof.clone(), trusted))
    };
    let results = inputs.iter().zip(plain).zip(explained);
    results.map(|((input, plain), explained)| check(input, plain.unwrap(), explained.unwrap())).collect()
}

fn faults(simplifier: &Simplifier, inputs: &[Term<Math>]) -> Vec<String> {
    proofs(simplifier, inputs).into_iter().filter_map(Result::err).collect()
}

#[track_caller]
fn proof_of(simplifier: &Simplifier, input: &str) -> Proof<Math> {
    let (proof, trusted) = proofs(simplifier, &[term(input)]).swap_remove(0).unwrap();
    assert_eq!(trusted, [], "{proof}");
    proof
}

fn corpora() -> Option<Vec<Term<Math>>> {
    let paths = ["expressions", "fractions", "identities"].map(|name| shared(&format!("corpus/{name}.txt")));
    let read = |path| Some(std::fs::read_to_string(path?).unwrap());
    Some(paths.into_iter().map(read).collect::<Option<String>>()?.lines().map(term).collect())
}

#[test]
fn every_result_on_the_corpora_is_proved_with_nothing_trusted() {
    let Some(inputs) = corpora() else { return };
    let (simplifier, mut faults, mut unconditional) = (Simplifier::new(), Vec::new(), 0);
    for outcome in proofs(&simplifier, &inputs) {
        match outcome {
            Err(fault) => faults.push(fault),
            Ok((proof, trusted)) if !trusted.is_empty() => {
                faults.push(format!("trusts {trusted:?}\n{proof}"))
            }
            Ok((proof, _)) if proof.assumes_value() => {}
            Ok((proof, _)) => {
                unconditional += 1;
                let proved = simplifier.prove(&proof.from(), &proof.to());
                let checked = proved.and_then(|proof| simplifier.rules().check_proof(&proof));
                faults.extend(checked.err().map(|error| format!("prove: {error}\n{proof}")));
            }
        }
    }
    assert_none(&faults);
    assert!(inputs.len() > 700 && unconditional > 300, "{unconditional} of {}", inputs.len());
}

#[test]
fn random_results_are_proved_and_unmarked_steps_hold_everywhere() {
    let mut faults = Vec::new();
    for mut random in seeds(30) {
        let inputs: Vec<_> = (0..10).map(|_| random.expression()).collect();
        let points = random.expression_points();
        for outcome in proofs(&Simplifier::new(), &inputs) {
            let Ok((proof, _)) = outcome.map_err(|fault| faults.push(fault)) else { continue };
            let mut before = proof.from();
            for step in proof.flatten().unwrap() {
                let differs = |point| evaluate(&before, point).differs_from(&evaluate(&step.term, point));
                assert!(step.needs_value || !points.iter().any(differs), "{before} = {}\n{proof}", step.term);
                before = step.term;
            }
        }
    }
    assert_none(&faults);
}

#[test]
fn random_results_are_proved_under_other_options() {
    let simplifiers = [
        Simplifier::new().with_shared_graph(true),
        Simplifier::new().with_threads(3),
        Simplifier::new().with_groups(RuleGroups::ALL),
        Simplifier::new().with_fold(false),
        Simplifier::new().with_memory_limit(20_000),
        with_options(built_in(), &[("weight", "pow=9"), ("weight", "-=4")]),
        with_options(built_in(), &[("algebra", "off")]),
    ];
    let trial = |mut random: crate::support::random::Random| {
        let inputs: Vec<_> = (0..5).map(|_| random.expression()).collect();
        faults(&random.pick(&simplifiers), &inputs)
    };
    assert_none(&seeds(28).flat_map(trial).collect::<Vec<_>>());
}

#[test]
fn random_results_are_proved_under_assumptions() {
    let trial = |mut random: crate::support::random::Random| {
        let conditions = [random.condition(), random.condition()];
        let Ok(assumptions) = Assumptions::parse(&conditions) else { return Vec::new() };
        let simplifier = Simplifier::new().with_assumptions(assumptions);
        let mut inputs: Vec<_> = (0..4).map(|_| random.expression()).collect();
        inputs.retain(|input| simplifier.simplify(input).is_ok());
        faults(&simplifier, &inputs).into_iter().map(|fault| format!("{conditions:?}: {fault}")).collect()
    };
    assert_none(&seeds(40).flat_map(trial).collect::<Vec<_>>());
}

#[test]
fn each_kind_of_algebra_is_verified() {
    let inputs = [
        "(2*x^2+5*x+3)/(2*x^2+4*x*y+3*x+6*y)",
        "sin(3*x) - 3*sin(x) + 4*sin(x)^3",
        "sin(4*x)/tan(2*x) - 1 - cos(4*x)",
        "tanh(x)^2 + 1/cosh(x)^2",
        "cos(x+y) + cos(x-y)",
        "2*tan(x)/(1 - tan(x)^2)",
        "cos(2*pi/5) - sin(pi/10)",
        "hypot(x,y)*cos(atan2(y,x))",
        "log(9)/log(3) + 4^x - 2^(2*x)",
        "5^(x/log(5))",
        "sqrt(4 + 2*sqrt(3)) + 1/(1 + sqrt(2))",
        "4*sqrt(12) + 105*sqrt(12)",
        "if(x > 0, abs(x), -x)",
        "if(x > 1, if(x > 0, a, b), c)",
        "x + y >= x - y",
        "tgamma(5)*tgamma(x+1)/tgamma(x)",
        "(x + 1)^1000 + (y + z)^2 - y^2 - z^2",
    ];
    for outcome in proofs(&Simplifier::new(), &inputs.map(|text| infix::parse(text).unwrap())) {
        let (proof, _) = outcome.unwrap_or_else(|fault| panic!("{fault}"));
        assert!(proof.to().tree_size() < proof.from().tree_size(), "{proof}");
    }
}

#[test]
fn only_the_steps_that_need_a_value_are_marked() {
    let simplifier = with_options(built_in(), &[("algebra", "off")]);
    let steps = proof_of(&simplifier, "(f (/ x x) (- y y))").flatten().unwrap();
    let marks: Vec<_> = steps.iter().map(|step| (step.reason.to_string(), step.needs_value)).collect();
    assert_eq!(marks, [("divide-self".into(), true), ("subtract-self".into(), false)]);

    assert!(proof_of(&Simplifier::new(), "(/ (- (* x x) 1) (- x 1))").assumes_value());
    assert!(!proof_of(&Simplifier::new(), "(+ (/ 1 x) (- (* (+ y 1) (+ y 1)) (* y y)))").assumes_value());
    let positive = Simplifier::new().with_assumptions(Assumptions::parse(["(> x 1)"]).unwrap());
    let proof = proof_of(&positive, "(/ (- (* x x) 1) (- x 1))");
    assert_eq!((proof.assumes_value(), proof.assumptions()), (false, &[term("(> x 1)")][..]));
}

#[test]
fn a_proof_runs_from_the_input_as_given_to_the_result_as_printed() {
    let proof = proof_of(&Simplifier::new(), "(+ c (* b 1 a) d 0)");
    let (result, steps) = (proof.to(), proof.flatten().unwrap());
    assert_eq!(result.children(result.root()).len(), 3, "{proof}");
    assert_eq!([&steps[0].reason, &steps[steps.len() - 1].reason], [&Reason::Reordering; 2]);
    assert_eq!(proof_of(&Simplifier::new(), "(+ b a c)").rewrite_count(), 0);
    let error = Simplifier::new().simplify("(+ x 0)").unwrap().proof().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidArgument);
}

#[test]
fn own_rules_and_costs_are_explained() {
    let mut rules = built_in();
    rules.add_text("twice: (twice ?a) => (* 2 ?a)  sign: (sign ?a) => 1 if (> ?a 0)").unwrap();
    let proof = proof_of(&with_options(rules, &[]), "(- (twice (log x)) (* (sign x) (log x)))");
    assert!(proof.to_string().contains("by sign, where the input has a value"), "{proof}");
    assert_eq!(built_in().check_proof(&proof).unwrap_err().kind(), ErrorKind::Unsound);

    let proof = proof_of(&with_options(built_in(), &[("forbid", "pow")]), "(pow x 2)");
    assert_eq!(proof.to().to_string(), "(* x x)");
}

#[test]
fn the_prover_has_the_algebra_but_assumes_no_value() {
    let prove = |simplifier: &Simplifier, from, to| {
        let [from, to] = [from, to].map(|text| infix::parse(text).unwrap());
        let proof = simplifier.clone().with_node_limit(3000).prove(&from, &to)?;
        assert_eq!((proof.from(), proof.to(), proof.assumes_value()), (from, to, false));
        simplifier.rules().check_proof(&proof).map(|trusted| (proof, trusted))
    };
    let (binomials, expanded) = ("(x+y)^5 - (x-y)^5", "10*x^4*y + 20*x^2*y^3 + 2*y^5");
    for (from, to) in [
        (binomials, expanded),
        ("sin(3*x)/z", "(3*sin(x) - 4*sin(x)^3)/z"),
        ("sqrt(3 + 2*sqrt(2))", "1 + sqrt(2)"),
    ] {
        assert_eq!(prove(&Simplifier::new(), from, to).unwrap().1, []);
    }
    for (from, to) in [("x/x", "1"), ("(x^2 - 1)/(x - 1)", "x + 1"), ("sqrt(x)^2", "x"), (binomials, "2*y^5")]
    {
        assert_eq!(prove(&Simplifier::new(), from, to).unwrap_err().kind(), ErrorKind::NotFound);
    }
    let without = with_options(built_in(), &[("algebra", "off")]);
    assert_eq!(prove(&without, binomials, expanded).unwrap_err().kind(), ErrorKind::NotFound);
    assert_eq!(
        prove(&Simplifier::new(), "x*1 + 0", "x").unwrap().0.to_string().matches("algebra").count(),
        0
    );

    let mut rules = built_in();
    rules.add_text("square: (sq ?a) => (* ?a ?a)").unwrap();
    let (proof, _) =
        prove(&with_options(rules, &[]), "sq((x+y)^3) - (x-y)^6", "12*x^5*y + 40*x^3*y^3 + 12*x*y^5")
            .unwrap();
    assert!(proof.to_string().contains("by square") && proof.to_string().contains("by algebra"), "{proof}");
}
