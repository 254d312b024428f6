// Where records are copied, `==` reads their fields, so the slice needs the write to `r.f`.
main() {
  var r, s, i, d, x;
  r = {f: 1};
  s = {f: 2};
  r.f = 2;
  d = 1;
  for (i : 0 .. 3) { if (r == s) d = 0; }
  x = 10 / d; // warn
  return x + input;
}
