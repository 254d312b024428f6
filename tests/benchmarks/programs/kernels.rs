//! The everyday array code that the functions of the call tree are made of.
//!
//! A kernel may use the parameters `data` and `limit` and the local array `buffer`. Both arrays have
//! at least 8 elements. `$S` stands for a number from 2 to 6, and `$B` for one from 20 to 250. Every
//! kernel is correct, though some need more than linear reasoning to prove it.

/// Nested loops, each with the name that its function takes. Every function has one.
pub(super) const NESTED: &[(&str, &str)] = &[
    (
        "bubble_sort",
        "for (i : 0 .. #data - 1) {
  for (j : 0 .. #data - i - 1) {
    if (data[j] > data[j + 1]) {
      held = data[j];
      data[j] = data[j + 1];
      data[j + 1] = held;
      total = total + 1;
    }
  }
}",
    ),
    (
        "selection_sort",
        "for (i : 0 .. #data) {
  best = i;
  for (j : i + 1 .. #data) {
    if (data[j] < data[best]) best = j;
  }
  held = data[i];
  data[i] = data[best];
  data[best] = held;
}",
    ),
    (
        "insertion_sort",
        "for (i : 1 .. #data) {
  held = data[i];
  j = i;
  while (j > 0 ? data[j - 1] > held : 0) {
    data[j] = data[j - 1];
    j = j - 1;
  }
  data[j] = held;
  total = total + i - j;
}",
    ),
    (
        "smooth",
        "for (i : 0 .. #data - $S) {
  sum = 0;
  for (j : 0 .. $S) {
    sum = sum + data[i + j];
  }
  buffer[i % #buffer] = sum / $S;
  if (sum > limit) total = total + 1;
}",
    ),
    (
        "count_pairs",
        "for (i : 0 .. #data) {
  for (j : 0 .. #buffer) {
    if (data[i] + j == limit and buffer[j] < $B) {
      buffer[j] = buffer[j] + 1;
      total = total + $S;
    }
  }
}",
    ),
    (
        "look_up",
        "for (i : 0 .. #buffer) {
  low = 0;
  high = #data;
  while (low < high) {
    middle = (low + high) / 2;
    if (data[middle] < i * $S) low = middle + 1;
    else high = middle;
  }
  buffer[i] = low;
}",
    ),
    (
        "knapsack",
        "for (item : data) {
  if (item > 0) {
    j = #buffer - 1;
    while (j >= item) {
      held = buffer[j - item] + $S;
      if (held > buffer[j]) buffer[j] = held;
      j = j - 1;
    }
  }
}
total = total + buffer[#buffer - 1];",
    ),
    (
        "sieve",
        "for (i : 2 .. #buffer) {
  if (buffer[i] == 0) {
    total = total + data[i % #data];
    for (j : i + i .. #buffer by i) {
      buffer[j] = 1;
    }
  }
}",
    ),
    (
        "longest_run",
        "table = [#data of 1];
for (i : 1 .. #data) {
  for (j : 0 .. i) {
    if (data[j] < data[i] and table[j] >= table[i]) {
      table[i] = table[j] + 1;
    }
  }
  if (table[i] > total) total = table[i];
}",
    ),
    (
        "sum_rows",
        "rows = #data / $S;
for (i : 0 .. rows) {
  sum = 0;
  for (j : 0 .. $S) {
    sum = sum + data[i * $S + j];
  }
  if (i < #buffer) buffer[i] = sum % $B;
}",
    ),
    (
        "find_pattern",
        "for (i : 0 .. #data - $S + 1) {
  matched = 0;
  j = 0;
  while (j < $S) {
    if (data[i + j] == buffer[j]) matched++;
    j++;
  }
  if (matched == $S) total = total + i;
}",
    ),
    (
        "counting_sort",
        "for (item : data) {
  if (item >= 0 and item < #buffer) buffer[item]++;
}
table = [#data + 1 of 0];
next = 0;
for (i : 0 .. #buffer) {
  for (j : 0 .. buffer[i]) {
    table[next] = i;
    next++;
  }
}",
    ),
];

/// Shorter pieces, which fill a function up to its length.
pub(super) const SHORT: &[&str] = &[
    "for (i : 0 .. #buffer) {
  buffer[i] = (i * $S + limit) % $B;
}",
    "for (item : data) {
  if (item > limit) total = total + $S;
}",
    "for (i : 1 .. #buffer) {
  buffer[i] = (buffer[i] + buffer[i - 1]) % $B;
}",
    "low = 0;
high = #data - 1;
while (low < high) {
  held = data[low];
  data[low] = data[high];
  data[high] = held;
  low++;
  high--;
}",
    "best = 0;
for (i : 1 .. #data) {
  if (data[i] > data[best]) best = i;
}
total = total + best;",
    "next = 0;
for (i : 0 .. #data) {
  buffer[next] = data[i] % $B;
  next = (next + 1) % #buffer;
}",
    "next = 0;
for (i : 0 .. #buffer) {
  if (buffer[i] % $S != 0) {
    buffer[next] = buffer[i];
    next++;
  }
}",
    "sum = 0;
for (i : 0 .. #data) sum = sum + data[i];
total = total + sum / #data;",
    "held = data[0] - data[#data - 1];
total = total + (held < 0 ? -held : held);",
    "if (buffer[$S] > limit) total = total + $B;",
    "total = total + data[$S] % $B;",
];

/// Every local that a kernel may use, in the order of its declaration.
pub(super) const LOCALS: &[&str] = &[
    "buffer", "table", "total", "i", "j", "item", "held", "best", "sum", "low", "high", "middle",
    "rows", "matched", "next", "digest",
];

/// The names that hold arrays.
pub(super) const ARRAYS: &[&str] = &["data", "buffer", "table"];
