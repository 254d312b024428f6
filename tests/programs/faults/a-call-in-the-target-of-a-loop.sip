// The call in the target is made before the first turn, though no turn ends.
f(k) { return 10 / k; } // bug
main(n, k) {
  var a, x;
  a = [30 of 0];
  x = f(5); k = input;
  if (n == 7) { for (a[f(k + 1) * 0] : 0 .. n) { error 1; } }
  return x + input;
}
