/* Atomic objects. */
#pragma once
#include <stddef.h>
typedef enum {
    memory_order_relaxed, memory_order_consume, memory_order_acquire,
    memory_order_release, memory_order_acq_rel, memory_order_seq_cst
} memory_order;
typedef _Atomic _Bool atomic_bool;
typedef _Atomic char atomic_char;
typedef _Atomic int atomic_int;
typedef _Atomic unsigned atomic_uint;
typedef _Atomic long atomic_long;
typedef _Atomic unsigned long atomic_ulong;
typedef _Atomic long long atomic_llong;
typedef _Atomic size_t atomic_size_t;
#define ATOMIC_VAR_INIT(value) (value)
#define atomic_thread_fence(order) __atomic_thread_fence(order)
#define atomic_init(p, value) atomic_store(p, value)
#define atomic_load_explicit(p, order) __atomic_load_n(p, order)
#define atomic_load(p) __atomic_load_n(p, __ATOMIC_SEQ_CST)
#define atomic_compare_exchange_strong(p, old, value) __atomic_compare_exchange_n(p, old, value, 0, 5, 5)
#define atomic_compare_exchange_weak(p, old, value) __atomic_compare_exchange_n(p, old, value, 1, 5, 5)
#define atomic_store_explicit(p, value, order) __atomic_store_n(p, value, order)
#define atomic_store(p, value) __atomic_store_n(p, value, __ATOMIC_SEQ_CST)
#define atomic_exchange_explicit(p, value, order) __atomic_exchange_n(p, value, order)
#define atomic_exchange(p, value) __atomic_exchange_n(p, value, __ATOMIC_SEQ_CST)
#define atomic_fetch_add_explicit(p, value, order) __atomic_fetch_add(p, value, order)
#define atomic_fetch_add(p, value) __atomic_fetch_add(p, value, __ATOMIC_SEQ_CST)
#define atomic_fetch_sub_explicit(p, value, order) __atomic_fetch_sub(p, value, order)
#define atomic_fetch_sub(p, value) __atomic_fetch_sub(p, value, __ATOMIC_SEQ_CST)
#define atomic_fetch_or_explicit(p, value, order) __atomic_fetch_or(p, value, order)
#define atomic_fetch_or(p, value) __atomic_fetch_or(p, value, __ATOMIC_SEQ_CST)
#define atomic_fetch_and_explicit(p, value, order) __atomic_fetch_and(p, value, order)
#define atomic_fetch_and(p, value) __atomic_fetch_and(p, value, __ATOMIC_SEQ_CST)
#define atomic_fetch_xor_explicit(p, value, order) __atomic_fetch_xor(p, value, order)
#define atomic_fetch_xor(p, value) __atomic_fetch_xor(p, value, __ATOMIC_SEQ_CST)
