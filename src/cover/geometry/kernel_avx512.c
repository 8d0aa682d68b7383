#include "config.h"

#include "cover/geometry/kernel.h"

#ifdef HAVE_X86_KERNELS
#include <immintrin.h>

#define KERNELS dc_kernels_avx512
#define TARGET __attribute__((target("avx512f")))
#define WIDTH 8

typedef __m512d vector;

#define load _mm512_loadu_pd
#define store _mm512_storeu_pd
#define splat _mm512_set1_pd
#define root _mm512_sqrt_pd
#define greater _mm512_max_pd
#define lesser _mm512_min_pd
#define at_most(a, b) _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ)
#define unless_negative(test, value, otherwise)                                                    \
    _mm512_mask_blend_pd(_mm512_cmp_pd_mask(test, splat(0), _CMP_LT_OQ), value, otherwise)

#include "cover/geometry/kernel_body.h"
#endif
