// `a[k]` and `a[ k ]` are one term, so the loop is seen to count in the cells of `a`.
main() {
  var a, i, k, b;
  a = [10 of 0];
  b = [101 of 0];
  for (i : 0 .. 100) {
    k = input;
    if (k >= 0 and k < 10) a[k] = a[ k ] + 1;
  }
  return b[a[3]]; // safe
}
