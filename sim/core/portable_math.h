/*
 * Functions that libm rounds differently from machine to machine, made of the operations that
 * IEEE 754 fixes. They are good to a few units in the last place. sqrt, floor and fmod are exact in
 * every libm and need no twin.
 */
#pragma once

double portable_log(double x);
double portable_exp(double x);
double portable_sin(double x);
double portable_cos(double x);
double portable_atan2(double y, double x);
double portable_sinh(double x);
double portable_cosh(double x);
double portable_tanh(double x);

/* For random draws: quick, but its error grows with the exponent and the result's logarithm. */
double portable_pow(double base, double exponent);

/* Within one unit in the last place, and exact wherever the result can be. */
double portable_pow_accurate(double base, double exponent);
