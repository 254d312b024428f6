// The check in the target is made before the first turn, though no turn ends.
main(n, k) {
  var a, b, d, x;
  a = [3 of 0];
  if (n == 7) { for (a[k] : 0 .. n) { error 1; } } // bug
  if (input > 5) { b = 0; d = 2; } else { b = 2; d = 0; }
  x = a[b * d]; // safe
  return x + input;
}
