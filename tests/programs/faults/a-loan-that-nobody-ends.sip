// Where records are values, `p` points into a copy of `r`. That holds even though another call in
// the recursion has lent its record already.
field(x) { return &x.f; }
rec(q, x, mode) {
  var r, s, p, t;
  p = null;
  if (mode == 1) p = field(*q);
  if (mode == 0) {
    s = {f: 0};
    p = rec(alloc 0, s, 2);
    output s.f;
    r = {f: 0};
    p = rec(&r, 0, 1);
    r.f = 7;
    t = *p; // imprecise: the recursion has one summary
    output 10 / t; // warn
    p = null;
  }
  return p;
}
main() {
  return rec(null, 0, 0) == null and input;
}
