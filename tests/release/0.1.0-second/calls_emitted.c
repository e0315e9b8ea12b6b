/* Calls two emitted functions, whose code is in the headers. A declaration that differs does not compile. */
#include "default.h"
#include "named.h"

void evaluate(double a, double b, double q2, double q10, double *out);
void model(double q10, double unused, double b, double a, double q2, double *out);

static int is_right(const double *out) { return out[0] == 6 && out[1] == 1.5 && out[2] == 0; }

int main(void) {
    double first[3], second[3];
    evaluate(3, 5, 2, 8, first);
    model(8, -1, 5, 3, 2, second);
    return !(is_right(first) && is_right(second));
}
