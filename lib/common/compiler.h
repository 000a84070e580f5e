// SPDX-License-Identifier: GPL-3.0-or-later
//
// Everything that the sources ask of the compiler beyond C++17. It is written for GCC and Clang;
// a port to another compiler changes this file alone.
#pragma once

#include <cstdint> // Defines __GLIBC__, whose loader picks a function's clone.

//! On a pointer: nothing else in the function reaches the same memory.
#define REEDMULLER_RESTRICT __restrict

//! Before a function: compile it into each caller, so that it uses the vectors of a caller's clone.
#define REEDMULLER_INLINE inline __attribute__((always_inline))

//! After the type in an alias: so many bytes of that type, whose operators work lane by lane.
#define REEDMULLER_VECTOR_OF(bytes) __attribute__((vector_size(bytes)))

//! Before a loop of at most 32 rounds, known when compiling: write every round out.
#define REEDMULLER_UNROLL _Pragma("GCC unroll 32")
//! Before a short, busy loop of any length.
#define REEDMULLER_UNROLL_BY_EIGHT _Pragma("GCC unroll 8")
//! Before a loop: leave it a loop.
#define REEDMULLER_DO_NOT_UNROLL _Pragma("GCC unroll 1")

//! Before a loop: no round reads what another writes.
#ifdef __clang__
#define REEDMULLER_ROUNDS_ARE_INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#else
#define REEDMULLER_ROUNDS_ARE_INDEPENDENT _Pragma("GCC ivdep")
#endif

//! Makes the optimiser forget how an integer or a pointer got its value. It emits no instruction.
#define REEDMULLER_OPAQUE(variable) asm volatile("" : "+r"(variable))

//! The same for a vector register, and such points also keep their order.
#if defined(__x86_64__)
#define REEDMULLER_PIN_VECTOR(variable) asm volatile("" : "+v"(variable))
#elif defined(__aarch64__)
#define REEDMULLER_PIN_VECTOR(variable) asm volatile("" : "+w"(variable))
#else
#define REEDMULLER_PIN_VECTOR(variable)
#endif

// Compiles a function once for each vector width. ThreadSanitizer starts too late for that.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__SANITIZE_THREAD__)
#define REEDMULLER_VECTOR_CLONES __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define REEDMULLER_VECTOR_CLONES
#endif

#if defined(__x86_64__)
//! Whether this CPU has an x86 feature, named by a string literal such as "avx2".
#define REEDMULLER_CPU_SUPPORTS(feature) (__builtin_cpu_init(), __builtin_cpu_supports(feature))
#endif

namespace gr::reedmuller {

constexpr int popcount(uint64_t x) { return __builtin_popcountll(x); }
constexpr int parity(uint64_t x) { return __builtin_parityll(x); }
//! The position of the highest set bit. `x` must not be 0.
constexpr int floor_log2(uint64_t x) { return 63 - __builtin_clzll(x); }
//! The position of the lowest set bit. `x` must not be 0.
constexpr int trailing_zeros(uint64_t x) { return __builtin_ctzll(x); }

} // namespace gr::reedmuller
