// Makes the calls that the bytes on standard input choose, in sequences of one length. Prints how many succeeded.
#include <stdio.h>

#include "calls.h"

int main(void) {
    uint8_t bytes[1024];
    size_t count, successes = 0;
    while ((count = fread(bytes, 1, sizeof bytes, stdin)) > 0) successes += make_calls(bytes, count);
    printf("%zu\n", successes);
    return 0;
}
