// The simplifier, against an installed package.
#include <eqsat.hpp>
#include <iostream>

int main() { std::cout << eqsat::simplify("(/ (* a 2) 2)") << '\n'; }
