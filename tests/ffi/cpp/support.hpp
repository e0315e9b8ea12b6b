// Checks that end the program with their place.
#ifndef SUPPORT_HPP
#define SUPPORT_HPP

#include <cstdio>
#include <cstdlib>
#include <eqsat.hpp>

#define CHECK(...) ((__VA_ARGS__) ? void() : fail(#__VA_ARGS__, __FILE__, __LINE__))
// The expression must throw an eqsat::Error of this kind.
#define THROWS(status, ...) CHECK(caught<eqsat::Error>([&] { __VA_ARGS__; }).kind() == status)

using Texts = std::vector<std::string>;

[[noreturn]] inline void fail(const char *what, const char *file, int line) {
    std::fprintf(stderr, "%s:%d: failed: %s\n", file, line, what);
    std::exit(1);
}

template <class Exception, class Body> Exception caught(Body body) {
    try {
        body();
    } catch (const Exception &exception) {
        return exception;
    }
    fail("nothing was thrown", __FILE__, __LINE__);
}

void test_callbacks();
void test_cases();
void test_languages();
void test_wrappers();

#endif
