#include "choices.h"

#include <math.h>
#include <string.h>

static const uint8_t *next;
static size_t remaining;

void start_choices(const uint8_t *bytes, size_t count) { next = bytes, remaining = count; }

bool has_choices(void) { return remaining > 0; }

uint32_t below(size_t limit) { return remaining > 0 ? (remaining--, (uint32_t)(*next++ % limit)) : 0; }

bool once_in(size_t times) { return below(times) == times - 1; }

size_t any_number(size_t usual) {
    static const size_t edges[] = {255, INT32_MAX, 4000000000u, UINT32_MAX, SIZE_MAX / 2, SIZE_MAX - 1, SIZE_MAX};
    return once_in(16) ? ANY_OF(edges) : below(usual);
}

double any_double(void) {
    static const double values[] = {1, 2, 0, 0.5, 3, 1e-320, 1e19, 1.7e308, INFINITY, -0.0, -1, NAN};
    return ANY_OF(values);
}

static void append(text_buffer *buffer, const char *text) {
    while (*text && buffer->length + 1 < sizeof buffer->bytes) buffer->bytes[buffer->length++] = *text++;
    buffer->bytes[buffer->length] = '\0';
}

static const char *operator_of(size_t arity) {
    static const char *const leaves[] = {"a", "b", "c", "0", "1", "2", "-1", "1/2", "PI", "TRUE", "1e300", "|1|"};
    static const char *const unary[] = {"f", "k", "neg", "sqrt", "fabs", "log", "exp", "sin", "floor", "not"};
    static const char *const binary[] = {"g", "+", "*", "-", "/", "pow", "<", "==", "and", "fmax"};
    static const char *const wide[] = {"h", "if", "fma", "+"};
    return arity == 0 ? ANY_OF(leaves) : arity == 1 ? ANY_OF(unary) : arity == 2 ? ANY_OF(binary) : ANY_OF(wide);
}

static void append_tree(text_buffer *buffer, int depth, bool has_variables) {
    static const size_t arities[] = {0, 0, 0, 1, 1, 2, 2, 2, 3};
    const size_t arity = depth > 0 ? ANY_OF(arities) : 0;
    if (arity == 0) {
        append(buffer, has_variables && !once_in(4) ? (once_in(3) ? "?y" : "?x") : operator_of(0));
        return;
    }
    append(buffer, "("), append(buffer, operator_of(arity));
    for (size_t child = 0; child < arity; child++) {
        append(buffer, " "), append_tree(buffer, depth - 1, has_variables);
    }
    append(buffer, ")");
}

// Empties the buffer, and says whether the text is to be well-formed.
static bool start_text(text_buffer *buffer) {
    buffer->length = 0, append(buffer, "");
    return !once_in(16);
}

static const char *bad_text(text_buffer *buffer) {
    if (once_in(4)) return NULL;
    for (size_t count = below(24); count > 0; count--) append(buffer, (char[]){(char)below(256), '\0'});
    return buffer->bytes;
}

const char *any_operator(text_buffer *buffer, size_t arity) {
    return start_text(buffer) ? operator_of(once_in(16) ? below(4) : arity) : bad_text(buffer);
}

const char *any_term(text_buffer *buffer) {
    return start_text(buffer) ? (append_tree(buffer, 3, false), buffer->bytes) : bad_text(buffer);
}

const char *any_pattern(text_buffer *buffer) {
    return start_text(buffer) ? (append_tree(buffer, 2, true), buffer->bytes) : bad_text(buffer);
}

const char *any_condition(text_buffer *buffer, bool has_variables) {
    static const char *const openings[] = {"(> ", "(!= ", "(<= ", "(== "};
    if (!start_text(buffer)) return bad_text(buffer);
    append(buffer, ANY_OF(openings)), append_tree(buffer, 1, has_variables);
    append(buffer, " "), append_tree(buffer, 0, has_variables), append(buffer, ")");
    return buffer->bytes;
}
