// Variadic operators, lists and names, declared costs and schedules, where the table of cases cannot tell.
#include "support.hpp"

using namespace eqsat;

static void facts_are_text() {
    EGraph graph(Options().theory(Rules("fact type by equal  fact type (row ?n) = (list 'f32 (list 1 ?n))")));
    CHECK(graph.fact(graph.add("(row 3)"), "type") == "(list f32 (list 1 3))");
}

static void no_cost_is_the_declared_one() {
    const Rules rules("cost (slow ?a) = (+ 2.5 (cost ?a))  cost (g ?a) = (+ 1/4 (cost ?a))\n"
                      "split: (slow ?a) => (f (g ?a))");
    EGraph graph(Options().theory(rules));
    const Id root = graph.add("(slow x)");
    graph.run(rules);
    CHECK(graph.extract(root) == "(f (g x))" && graph.extract(root, Cost()) == "(slow x)");
    CHECK(graph.extract_terms({root}).cost(0) == 2.25 && graph.extract_dag({root}).cost == 2.25);
    const Terms input = Terms::parse({"(slow x)"});
    CHECK(simplify(input, rules).cost(0) == 2.25 && simplify(input, rules, Options().cost(Cost())).cost(0) == 2);
}

static void lambdas_see_the_variables_that_stand_for_one_class() {
    const auto is_zero = [](EGraphRef graph, const Match &match) {
        CHECK(match.bindings.size() == 1);
        return graph.constant(match["?a"]) == "0";
    };
    Rules rules("variadic + associative commutative  variadic * associative commutative");
    rules.add("unit", "(+ ?a ?xs...)", "(+ ?xs...)", is_zero);
    rules.add_dynamic(
        "absorb", "(* ?a ?xs...)", [](EGraphRef, const Match &match) { return match["?a"]; }, is_zero);
    EGraph graph(Options().theory(rules));
    const Id sum = graph.add("(+ x 0 y)"), product = graph.add("(* x 0 y)");
    CHECK(graph.search("(+ ?a ?xs...)").size() == 3);
    graph.run(rules);
    CHECK(graph.extract(sum) == "(+ x y)" && graph.extract(product) == "0");
}

static void ids_and_data_stay_good_across_a_restart() {
    const Analysis<std::string> leaf{
        [](EGraphRef, const Node &node, const Texts &parts) { return parts.empty() ? node.op : parts[0]; },
        [](const std::string &current, const std::string &) { return current; },
    };
    EGraph graph(Options().analysis(leaf));
    const Id root = graph.add("(n z)");
    graph.run(Rules("phase grow 1  up: (n ?a) => (n (s ?a)) subsume  schedule (repeat 2 grow restart)"));
    CHECK(graph.extract(root) == "(n (s (s z)))" && graph.data<std::string>(root) == "z");
}

void test_languages() {
    facts_are_text();
    no_cost_is_the_declared_one();
    lambdas_see_the_variables_that_stand_for_one_class();
    ids_and_data_stay_good_across_a_restart();
}
