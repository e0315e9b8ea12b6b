// The C++ client. With the argument `scale` it runs only what is too slow for valgrind.
#include "../c/memory.h"
#include "support.hpp"

static void whole_job(long number) {
    const std::string name = "x" + std::to_string(number);
    eqsat::Rules rules("zero: (+ ?a 0) => ?a");
    rules.add_dynamic("one", "(* ?a 1)", [name](eqsat::EGraphRef graph, auto &) { return graph.add(name); });
    eqsat::EGraph graph;
    const eqsat::Id root = graph.add("(* (+ " + name + " 0) 1)");
    graph.run(rules);
    CHECK(graph.extract(root) == name);
}

int main(int argc, char **argv) {
    if (argc > 1) {
        CHECK(argv[1] == std::string("scale"));
        CHECK(memory_stays_flat("C++: create, run, extract, free", 100000, whole_job));
    } else {
        test_wrappers();
        test_callbacks();
        test_languages();
        test_cases();
    }
    std::puts("C++: ok");
}
