/* Complex numbers. */
#pragma once
#define complex _Complex
#define _Complex_I 1.0iF
#define I _Complex_I
#define CMPLX(x, y) ((double)(x) + I * (double)(y))
#define __TO_REAL(f) double f(double complex); float f##f(float complex); long double f##l(long double complex);
#define __TO_COMPLEX(f) double complex f(double complex); float complex f##f(float complex);
__TO_REAL(creal) __TO_REAL(cimag) __TO_REAL(cabs) __TO_REAL(carg)
__TO_COMPLEX(conj) __TO_COMPLEX(cexp) __TO_COMPLEX(clog) __TO_COMPLEX(csqrt)
__TO_COMPLEX(csin) __TO_COMPLEX(ccos) __TO_COMPLEX(ctan)
double complex cpow(double complex, double complex);
