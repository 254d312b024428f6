// The store may change `r.i`, after which `a[r.i].i` is no name for the cell that it wrote.
main() {
  var r, a, k, t;
  t = 1;
  for (k : 0 .. 2) {
    r = {i: input > 0};
    a = [r, {i: 0}];
    if (k == 1) t = a[r.i].i;
    a[r.i].i = 5;
  }
  return 10 / t + input; // bug
}
