// Moving `i` ends the load `a[i * n]`, which is a factor of another product of `i`.
main() {
  var a, i, n, t, u, v;
  v = 0;
  a = [input, input, input, input, input];
  i = input; n = input;
  t = a[i * n]; // bug
  u = i * a[i * n];
  if ((i * a[i * n]) % 2 != 0) error 0;
  i = i + 2;
  if ((i * a[i * n]) % 2 != 0) v = 1; // bug
  output t + u;
  return 10 / (v - 1) + input; // bug
}
