// Turns the bytes of an input into choices. Once the bytes run out, every choice is 0.
#ifndef CHOICES_H
#define CHOICES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define ANY_OF(array) (array)[below(COUNT(array))]

// Room for any text that is chosen.
typedef struct {
    char bytes[512];
    size_t length;
} text_buffer;

void start_choices(const uint8_t *bytes, size_t count);
bool has_choices(void);
// `limit` is from 1 to 256.
uint32_t below(size_t limit);
// True about once in `times`, and never once the bytes have run out.
bool once_in(size_t times);
// Mostly below `usual`, and otherwise at the edge of some integer type.
size_t any_number(size_t usual);
double any_double(void);
// Each of these is mostly what it says, and otherwise NULL or raw bytes.
const char *any_operator(text_buffer *buffer, size_t arity);
const char *any_term(text_buffer *buffer);
const char *any_pattern(text_buffer *buffer);
const char *any_condition(text_buffer *buffer, bool has_variables);

#endif
