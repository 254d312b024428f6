// Where records are copied, only `r = 0` keeps the third record out of the cell that `p` points to.
main() {
  var r, p, i, d, x;
  r = {f: 1};
  p = &r.f;
  r = {f: 2};
  r = 0;
  r = {f: 3};
  d = 0;
  for (i : 0 .. 1) { d = *p - 2; }
  x = 10 / d; // warn
  return x + input;
}
