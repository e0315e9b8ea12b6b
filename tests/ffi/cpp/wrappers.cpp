// That each wrapper passes its arguments and results the right way round, and owns what it should.
#include "support.hpp"

using namespace eqsat;
using namespace std::chrono_literals;

static void graphs_copy_and_move() {
    EGraph graph;
    const Id a = graph.add("a"), b = graph.add("b");
    EGraph copy = graph;
    CHECK(graph.merge(b, a) && graph.find(b) == a && !copy.equal(a, b));
    copy = graph;
    const EGraph moved = std::move(graph);
    CHECK(copy.equal(a, b) && moved.node_count() == 2 && moved.class_count() == 1 && moved.memory_bytes() > 0);
    THROWS(EQSAT_ERROR_INVALID_ARGUMENT, graph.add("a"));

    Rules rules, taken = std::move(rules);
    THROWS(EQSAT_ERROR_INVALID_ARGUMENT, copy.run(rules));
    CHECK(taken.size() == 0);
}

static void a_chain_of_setters_makes_a_value() {
    auto options = Options().iteration_limit(1);
    auto rules = Rules().add("grow", "(f ?x)", "(f (s ?x))");
    auto cost = Cost().forbid("a");
    Options longer;
    longer = options;
    longer.iteration_limit(3);
    CHECK(Rules(rules).add("other", "b", "c").size() == 2 && rules.size() == 1);

    EGraph graph;
    const Id a = graph.add("a");
    graph.add("(f z)");
    graph.merge(a, graph.add("(g b)"));
    CHECK(graph.run(rules, options).totals().iterations == 1 && graph.run(rules, longer).totals().iterations == 3);
    CHECK(graph.extract(a, Cost(cost).weight("g", 2)) == "(g b)");
}

static void errors_have_a_kind_and_a_position() {
    EGraph graph;
    const Error error = caught<Error>([&] { graph.add("(f\n  1/0)"); });
    CHECK(error.kind() == EQSAT_ERROR_SYNTAX && std::string(error.what()).rfind("2:3: ", 0) == 0);
    CHECK(error.position()->line == 2 && error.position()->column == 3 && error.position()->offset == 5);
    CHECK(!caught<Error>([&] { graph.find(7); }).position());
    THROWS(EQSAT_ERROR_INVALID_ARGUMENT, graph.add(std::string("a\0b", 3)));
    THROWS(EQSAT_ERROR_INVALID_ARGUMENT, graph.nodes(EQSAT_NO_ID));
    THROWS(EQSAT_ERROR_IO, Rules().add_file("absent.rules"));
}

static void graphs_answer_queries() {
    EGraph graph(Options().assumptions({"(<= 1 x 2)"}));
    const Terms terms = Terms::from_flat({{{"x"}, {"2", {}, OpKind::symbol}, {"f", {0, 1}}}, {2, 0}});
    CHECK(terms.texts() == Texts{"(f x |2|)", "x"} && terms.flat().nodes[2].children == std::vector<Id>{0, 1});
    CHECK(!graph.lookup(terms)[0] && terms.flat().roots == std::vector<std::uint32_t>{2, 0});
    const std::vector<Id> ids = graph.add(terms);
    const Match match = graph.search("(f ?a ?b)").at(0);
    CHECK(match.id == ids[0] && match["?a"] == ids[1] && graph.lookup("x") == ids[1]);
    THROWS(EQSAT_ERROR_NOT_FOUND, match["?c"]);
    CHECK(graph.add_pattern("(g ?b)", match.bindings) == graph.add_node("g", {match["?b"]}));
    CHECK(graph.classes().at(ids[0]).at(0).op == "f" && graph.nodes(ids[1]).at(0).kind == OpKind::symbol);
    CHECK(graph.constant(graph.add("(/ 2 4)")) == "1/2" && !graph.constant(ids[1]));
    graph.assume("(< y 0)");
    const Range x = graph.range(ids[1]), y = graph.range(graph.add("y"));
    CHECK(x.low == 1 && x.high == 2 && y.high == 0 && y.nonzero && y.defined);
}

static void runs_follow_their_options() {
    EGraph graph;
    const Rules rules("grow: (f ?x) => (f (s ?x))");
    const Id start = graph.add("(f z)"), goal = graph.add("(f (s (s (s z))))");
    const Report report = graph.run(rules, Options().iteration_limit(1).backoff(10, 2).backoff("grow", 0, 0));
    CHECK(report.stop_description() == "iter-limit" && report.totals().nodes == 9 && report.totals().classes == 7);
    CHECK(report.iteration(0).matches == 2 && report.rule(0).name == "grow" && report.rule(0, 0).applications == 2);
    CHECK(report.text().find("grow") != std::string::npos);
    CHECK(report.skipped_phases().empty());
    const Rules phased("phase a 5  no: p => q  phase b  nor: q => r");
    CHECK(EGraph().run(phased, Options().iteration_limit(1)).skipped_phases() == std::vector<std::string>{"b"});
    CHECK(graph.resume(rules, Options().goals({{start, goal}})).stop_reason() == StopReason::goal);
    CHECK(graph.run(rules, Options().node_limit(20).scheduler(Scheduler::simple)).stop_reason() ==
          StopReason::node_limit);
    CHECK(graph.run(rules, Options().time_limit(0.001ns)).stop_reason() == StopReason::time_limit);
    CHECK(graph.run(rules, Options().memory_limit(100).threads(1)).stop_reason() == StopReason::memory_limit);
    Interrupt interrupt;
    interrupt.raise();
    CHECK(graph.run(rules, Options().interrupt(interrupt)).stop_reason() == StopReason::interrupted);
    interrupt.reset();
    CHECK(graph.run(Rules(), Options().interrupt(interrupt)).stop_reason() == StopReason::saturated);
}

static void every_extraction_and_file_works() {
    EGraph graph, loaded;
    const Id root = graph.add("(pow x 2)");
    graph.run(Rules().add("square", "(pow ?a 2)", "(* (id ?a) (id ?a))", "(defined ?a)"));
    CHECK(graph.extract(root) == "(pow x 2)" && graph.extract(root, Cost().forbid("pow")) == "(* (id x) (id x))");
    CHECK(graph.extract_terms({root}, Cost(Cost::Kind::depth).default_weight(2)).cost(0) == 4);
    CHECK(graph.extract_cheapest(root, 5).size() == 2 && graph.extract_variants(root).cost(1) == 5);
    Cost cost;
    cost.weight("pow", 2);
    const SharedTerms heuristic = graph.extract_dag({root}, cost), exact = graph.extract_ilp({root}, cost);
    CHECK(heuristic.cost == 3 && exact.cost == 3 && exact.optimality == Optimality::proved);
    CHECK(exact.terms.text(0, Syntax::shared) == "(let ((t0 (id x))) (* t0 t0))");

    graph.save("saved-by-cpp.json", {root}, cost);
    const Loaded file = loaded.load("saved-by-cpp.json");
    CHECK(std::remove("saved-by-cpp.json") == 0 && loaded.extract_terms(file.roots, file.cost).cost(0) == 4);
    CHECK(loaded.add_json(graph.to_json({root})).roots == file.roots && graph.to_dot().rfind("digraph", 0) == 0);
}

static void proofs_explain_equalities_and_unsound_runs() {
    EGraph graph(Options().proofs(true).fold(false));
    const Rules rules("drop: (g ?a) => ?a");
    graph.add("(f a (g 0))");
    graph.run(rules);
    const Proof proof = graph.explain("(f a 0)", "(f a (g 0))");
    const Proof::Step step = proof.step(0);
    CHECK(proof.length() == 1 && proof.terms().text(1) == "(f a (g 0))" && proof.check(rules).empty());
    CHECK(step.kind == Proof::StepKind::rule && step.name == "drop" && step.backward && step.path.at(0) == 1);
    CHECK(graph.explain(proof.terms(), 0, 1).text() == proof.text() && proof.shared_text() != proof.text());
    graph.merge(graph.add("0"), graph.add("1"), "mistake");
    THROWS(EQSAT_ERROR_UNSOUND, graph.run(rules));
    CHECK(graph.explain_conflict().check(rules) == Texts{"mistake"});
}

static void the_simplifier_takes_every_form() {
    CHECK(simplify("a*2/2", {}, {}, Syntax::infix) == "a" && simplify("(+ x 0)", Rules().add_builtin()) == "x");
    const Terms results = simplify(Terms::parse({"(/ x x)", "(/ x"}), {}, Options().shared_graph(true));
    CHECK(results.text(0) == "(/ x x)" && results.outcome(0).nodes >= 2 && results.has_term(0) &&
          !results.has_term(1));
    THROWS(EQSAT_ERROR_SYNTAX, results.text(1));
    const Terms proved = simplify(Terms::parse({"(/ x x)", "(+ x 0)"}), {}, Options().proofs(true));
    CHECK(Proof(proved, 0).step_needs_value(0) && !Proof(proved, 1).step_needs_value(0));
    const SimplifiedCores cores = simplify_fpcore("(FPCore (x) (* x 1))\n(FPCore (x) (sin x x))\n");
    CHECK(cores.text.rfind("(FPCore (x) x)", 0) == 0 && cores.notes.size() == 1 && cores.failures == 1);
}

static void the_simplifier_and_the_prover_call_back() {
    const Cost flat([](EGraphRef graph, Id id, const Node &node, const std::vector<double> &children) {
        THROWS(EQSAT_ERROR_INVALID_ARGUMENT, graph.node_count());
        CHECK(id == EQSAT_NO_ID && node.children.size() == children.size());
        return children.empty() ? 0 : 1 + children[0];
    });
    CHECK(simplify("(f (g x))", Rules("wide: (f (g ?a)) => (h ?a ?a ?a)"), Options().cost(flat)) == "(h x x x)");
    const auto rules = Rules().add_dynamic("open", "(box ?a)", [](EGraphRef, auto &match) { return match["?a"]; });
    CHECK(prove("(f (box a))", "(f a)", rules).step(0).name == "open");
}

static void theories_give_facts_and_nodes_can_be_hidden() {
    const Rules rules("fact low by max  fact low (sq ?a) = 0");
    EGraph graph(Options().theory(rules));
    const Id x = graph.add("x"), square = graph.add("(sq x)"), three = graph.add("(+ 1 2)");
    CHECK(graph.theory() == rules.theory() && graph.fact(square, "low") == "0" && !graph.fact(x, "low"));
    graph.merge(square, graph.add("(* x x)"));
    CHECK(graph.subsume({"sq", {x}}) && !graph.subsume({"absent"}) && graph.extract(square) == "(* x x)");
    graph.prune(x);
    CHECK(graph.nodes(three).size() == 2);
    graph.prune();
    CHECK(graph.nodes(three).size() == 1);
}

static void the_optimizer_gives_a_program_or_code() {
    const Optimized result = optimize({"(+ (* a x) (* a y))", "(/ (+ y x) b)"});
    CHECK(result.text == "(let ((t0 (+ x y))) (roots (* a t0) (/ t0 b)))" && result.outputs.size() == 2);
    CHECK(result.cost_before == 8 && result.cost == 6 && result.stop_reason == StopReason::saturated);
    const std::string code = optimize(Texts{"x - y"}, Options().emit("c", "f", {"y", "x"}), Syntax::infix).text;
    CHECK(code.find("void f(double y, double x, double *out)") != std::string::npos);
    CHECK(optimize({"(* (+ a 0) 1)"}, Options().keep_accuracy(true)).text == "a");
    const std::vector<std::string> pair{"(tanh x)", "(/ 1 (pow (cosh x) 2))"};
    CHECK(optimize(pair).text.find("tanh") != std::string::npos);
    CHECK(optimize(pair, Options().keep_accuracy(false)).text.find("tanh") == std::string::npos);
    THROWS(EQSAT_ERROR_NOT_FOUND, optimize({"(erf x)"}, Options().emit("python")));
}

void test_wrappers() {
    graphs_copy_and_move();
    a_chain_of_setters_makes_a_value();
    errors_have_a_kind_and_a_position();
    graphs_answer_queries();
    runs_follow_their_options();
    every_extraction_and_file_works();
    proofs_explain_equalities_and_unsound_runs();
    the_simplifier_takes_every_form();
    the_optimizer_gives_a_program_or_code();
    the_simplifier_and_the_prover_call_back();
    theories_give_facts_and_nodes_can_be_hidden();
}
