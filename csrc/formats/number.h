/* Numbers to text and back, exactly, and the same in every locale. */
#ifndef SUPOPT_FORMATS_NUMBER_H
#define SUPOPT_FORMATS_NUMBER_H

#include "formats/text.h"

#include <math.h>

typedef struct {
  char text[32];
} mps_numeral;

/* Takes 12, -1.5e3, .5D+2 and Inf, but not NaN. Rounds correctly. */
bool mps_parse_number(mps_text text, double *value);

/* A short text that gives back the same bits. `value` is not NaN. */
mps_numeral mps_format_number(double value);

/* The same, with the only spelling of infinity that all readers know. */
static inline mps_numeral mps_format_value(double value) {
  return mps_format_number(isinf(value) ? copysign(1e30, value) : value);
}

/* Unlike -value, this makes no negative zero out of a plain one. */
static inline double mps_opposite(double value) {
  return value == 0 ? value : -value;
}

#endif
