// A client of what this release added to the C++ wrapper. It makes every new call, with and without its optional
// arguments, and gives each result its released type. The test is that it compiles.
#include <eqsat.hpp>

#include <type_traits>

using namespace eqsat;
using std::optional;
using std::string;
using std::vector;

// Each value must have exactly this type, since a client may have kept it in an `auto`.
template <class Expected, class... Found> void is(Found &&...) {
    static_assert((std::is_same_v<Expected, std::decay_t<Found>> && ...));
}

template <class... Types>
constexpr bool are_copyable = ((std::is_copy_constructible_v<Types> && std::is_copy_assignable_v<Types>) && ...);
static_assert(are_copyable<Cost, Options, Rules>);

// Structured bindings depend on the number of a struct's members, so it cannot gain one either.
void use_structs(Optimized optimized, RuleCheck check) {
    auto &[text, outputs, before, after, reason] = optimized;
    is<string>(text, optimized.text), is<Terms>(outputs, optimized.outputs);
    is<double>(before, after, optimized.cost_before, optimized.cost), is<StopReason>(reason, optimized.stop_reason);

    auto &[rule, finding, detail] = check;
    is<string>(rule, finding, detail, check.rule, check.finding, check.detail);
}

void use_options(Options &settings, const Rules &rules, const Cost &cost) {
    is<Options>(settings.named("rounds", "1"), settings.analysis(true), settings.prune(true), settings.algebra(true),
                settings.decimals(true), settings.digits(3), settings.keep_accuracy(true), settings.emit("c"),
                settings.emit("c", "f"), settings.emit("c", "f", {"y", "x"}), settings.rounds(1),
                settings.theory(rules), settings.until("x"), settings.cost(cost), settings.cost({}));
    const Options chained = Options().rounds(1).prune(true);
}

void use_rules(const Rules &list, const Options &options) {
    is<string>(list.theory()), is<vector<string>>(list.warnings());
    is<vector<RuleCheck>>(list.check(), list.check(options));
}

void use_graphs(EGraphRef graph, const EGraphRef &constant, const Node &node) {
    is<bool>(graph.subsume(node), graph.subsume({"f", {0}}));
    graph.prune(), graph.prune(0);
    is<optional<string>>(constant.fact(0, "low")), is<string>(constant.theory());
}

void use_proofs(const Proof &proof, const Terms &list, const Rules &rules, const Options &options) {
    is<Proof::StepKind>(Proof::StepKind::algebra, Proof::StepKind::reorder);
    is<bool>(proof.step_needs_value(0)), is<string>(list.note(0));
    is<Proof>(Proof(list, 0), prove(list), prove(list, rules), prove(list, {}, options), prove("a", "b"),
              prove("a", "b", rules), prove("a", "b", {}, options), prove("a", "b", {}, {}, Syntax::infix));
}

void use_optimizer(const Terms &list, const vector<string> &texts, const Options &options) {
    is<Optimized>(optimize(list), optimize(list, options), optimize(texts), optimize(texts, options),
                  optimize(texts, {}, Syntax::infix), optimize({"x"}), optimize({"x", "y"}),
                  optimize({"x", "y"}, options), optimize({"x", "y"}, {}, Syntax::infix));
}
