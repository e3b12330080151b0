#include <stdlib.h>

#include "lrm.h"

/* Go has no const, so its exports use these types. The C compiler can then check them against lrm.h. */
typedef const char const_char;
typedef const double const_double;
typedef const char *const const_string;

void lrm_set_error(const char *message);
