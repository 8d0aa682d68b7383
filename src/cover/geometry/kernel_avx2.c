#include "config.h"

#include "cover/geometry/kernel.h"

#ifdef HAVE_X86_KERNELS
#include <immintrin.h>

#define KERNELS dc_kernels_avx2
#define TARGET __attribute__((target("avx2")))
#define WIDTH 4

typedef __m256d vector;

#define load _mm256_loadu_pd
#define store _mm256_storeu_pd
#define splat _mm256_set1_pd
#define root _mm256_sqrt_pd
#define greater _mm256_max_pd
#define lesser _mm256_min_pd
#define at_most(a, b) _mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_LE_OQ))
#define unless_negative(test, value, otherwise)                                                    \
    _mm256_blendv_pd(value, otherwise, _mm256_cmp_pd(test, splat(0), _CMP_LT_OQ))

#include "cover/geometry/kernel_body.h"
#endif
