// The first attempt at `mk` loses track of `g`, and `main` goes on from that. A later attempt does
// not, but `g` has to be analysed with unknown arguments all the same.
g(i) { var a; a = [3 of 0]; return a[i]; } // bug
mk(n) {
  var r, p, k, d;
  r = {f: 0};
  if (n > 0) k = 1; else k = -1;
  d = 1;
  if (n > 0) { if (k < 0) { p = &r.f; d = 0; } }
  r = {f: g};
  output 10 / d;
  return r;
}
main() {
  var r;
  output g(1);
  r = mk(input);
  output (r.f)(input);
  return 0;
}
