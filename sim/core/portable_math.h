/*
 * Functions that libm rounds differently from machine to machine, made of the operations that
 * IEEE 754 fixes. They are good to a few units in the last place. sqrt, floor and fmod are exact in
 * every libm and need no twin.
 */
#pragma once

double portable_log(double x);
double portable_exp(double x);
double portable_pow(double base, double exponent);
double portable_sin(double x);
double portable_cos(double x);
double portable_atan2(double y, double x);
