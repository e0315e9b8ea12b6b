// Lambdas as an analysis, a condition, an applier, a cost and a hook, and the exceptions that they throw.
#include <numeric>
#include <set>

#include "support.hpp"

using namespace eqsat;

namespace {

using Names = std::set<std::string>;

// Not a std::exception, so that only the very same object can come back.
struct Refusal {
    std::string place;
};

// The variables that every term of a class mentions. A class with none equals `closed`.
Analysis<Names> needed_variables(const std::function<void(const char *)> &visit) {
    return {
        [visit](EGraphRef, const Node &node, const std::vector<Names> &children) {
            visit("make");
            Names names;
            if (node.kind == OpKind::symbol && node.op.size() == 1 && children.empty()) names.insert(node.op);
            for (const Names &child : children) names.insert(child.begin(), child.end());
            return names;
        },
        [visit](const Names &a, const Names &b) {
            visit("join");
            Names both;
            for (const auto &name : a) {
                if (b.count(name)) both.insert(name);
            }
            return both;
        },
        [visit](EGraphRef graph, Id id, const Names &names) {
            visit("modify");
            if (names.empty()) graph.merge(id, graph.add("closed"));
        },
    };
}

// Differentiates sums, with each kind of callback. The one named `fatal` throws, once.
void differentiate(std::string fatal) {
    const std::string expected = fatal;
    const auto visit = [&fatal](const char *place) {
        if (fatal == place) throw Refusal{std::exchange(fatal, "")};
    };
    Rules rules("absorb: (times closed ?a) => closed");
    rules.add("constant", "(d ?x ?e)", "closed", [&](EGraphRef graph, const Match &match) {
        visit("condition");
        return graph.data<Names>(match["?e"]).count(graph.extract(match["?x"])) == 0;
    });
    rules.add_dynamic("sum", "(d ?x (plus ?a ?b))", [&](EGraphRef graph, const Match &match) {
        visit("applier");
        return graph.add_pattern("(plus (d ?x ?a) (d ?x ?b))", match.bindings);
    });
    const Cost cost([&](EGraphRef graph, Id id, const Node &node, const std::vector<double> &children) {
        visit("cost");
        const auto own = node.op == "d" ? 1 + graph.data<Names>(node.children[1]).size() * 10 : 1;
        CHECK(graph.find(id) == id);
        return std::accumulate(children.begin(), children.end(), static_cast<double>(own));
    });
    Options options;
    options.analysis(needed_variables(visit)).hook([&](EGraphRef, std::size_t) {
        visit("hook");
        return Flow::proceed;
    });

    EGraph graph(options);
    const auto job = [&] {
        const Id root = graph.add("(d x (plus (plus x y) (times closed x)))");
        CHECK(graph.run(rules, options).stop_reason() == StopReason::saturated);
        CHECK(graph.data<Names>(root) == Names{"x"});
        return graph.extract(root, cost);
    };
    if (!expected.empty()) CHECK(caught<Refusal>(job).place == expected);
    CHECK(job() == "(plus (plus (d x x) closed) closed)");
    CHECK(caught<std::bad_any_cast>([&] { graph.data<int>(0); }).what() != nullptr);
}

void misuse_throws_in_the_callback_and_reaches_the_caller() {
    EGraph graph;
    graph.add("(f a)");
    Rules rules;
    rules.add("meddle", "(f ?x)", "?x", [&graph](EGraphRef, const Match &) { return graph.add("b") > 0; });
    THROWS(EQSAT_ERROR_BUSY, graph.run(rules));
    THROWS(EQSAT_ERROR_BUSY,
           graph.run({}, Options().hook([](EGraphRef same, auto) { return same.run(), Flow::stop; })));
    CHECK(graph.node_count() == 2);
}

void a_callback_may_use_other_graphs_and_catch_their_exceptions() {
    EGraph graph;
    const Id root = graph.add("(solve (* x 1))");
    Rules rules;
    rules.add_dynamic("solve", "(solve ?e)", [](EGraphRef outer, const Match &match) {
        const std::string text = outer.extract(match["?e"]);
        Options refusing;
        refusing.progress([](std::size_t) -> Flow { throw Refusal{"progress"}; });
        CHECK(caught<Refusal>([&] { simplify(text, {}, refusing); }).place == "progress");
        return outer.add(simplify(text, {}, refusing.progress({})));
    });
    graph.run(rules, Options().hook([](EGraphRef, std::size_t) { return Flow::stop; }));
    CHECK(graph.extract(root) == "x");
}

void captures_live_as_long_as_their_callback() {
    const auto token = std::make_shared<int>();
    std::optional<EGraph> graph(Options().analysis(needed_variables([token](const char *) {})));
    CHECK(token.use_count() > 1);
    graph.reset();
    THROWS(EQSAT_ERROR_SYNTAX, Rules().add("bad", "(", "a", [token](EGraphRef, const Match &) { return true; }));
    THROWS(EQSAT_ERROR_INVALID_ARGUMENT, Options().analysis(Analysis<int>{}));
    CHECK(token.use_count() == 1);
}

} // namespace

void test_callbacks() {
    for (const char *fatal : {"", "make", "join", "modify", "condition", "applier", "hook", "cost"})
        differentiate(fatal);
    misuse_throws_in_the_callback_and_reaches_the_caller();
    a_callback_may_use_other_graphs_and_catch_their_exceptions();
    captures_live_as_long_as_their_callback();
}
