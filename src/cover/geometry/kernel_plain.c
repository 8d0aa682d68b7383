#include "cover/geometry/kernel.h"

#include <math.h>

#define KERNELS dc_kernels_plain
#define TARGET
#define WIDTH 1

typedef double vector;

#define load(address) (*(address))
#define store(address, value) (*(address) = (value))
#define splat(value) ((double)(value))
#define root sqrt
#define unless_negative(test, value, otherwise) ((test) < 0 ? (otherwise) : (value))

/* As the vector instructions compare, which fmax and fmin do not. */
static inline double greater(double a, double b)
{
    return a > b ? a : b;
}

static inline double lesser(double a, double b)
{
    return a < b ? a : b;
}

#define at_most(a, b) ((a) <= (b))

#include "cover/geometry/kernel_body.h"
