// The slice of the division drops the guard `b[y]`, and its extra runs must not cost the proof in `g`.
g(x) { var a, j, k; a = [8 of 0]; k = 0; for (j : 0 .. x) k = k + 2; return a[k]; } // safe
main() {
  var x, y, t, i, s, u, b;
  x = input;
  if (x < 0) error 1;
  if (x > 9) error 1;
  y = x;
  b = [4 of 0];
  u = b[y]; // bug
  t = g(x + 0);
  s = 0;
  for (i : 0 .. 50) s = (s * 7 + i + t) % 11;
  output 100 / (s - 1);
  return input;
}
