// Lining up the arms of the `if` ends the load of `*b.f`. The cells of `a` must not be stated by it.
set(b) { (*b).f = [input of 0]; return 0; } // bug
main() {
  var b, d, a, t, c;
  b = alloc (input ? {f: input ? null : [input of 0]} : input ? {f: null} : 1); // bug
  output *b.f;
  d = alloc (input ? {f: input} : input ? {f: input} : 1);
  output *d.f + 0;
  a = null;
  if (*b.f == null) {
    output (*b).f;
    a = [(*d).f];
  } else {
    if (#*b.f != *d.f) error 0;
  }
  output set(b);
  t = #*b.f - a[0]; // expect null-dereference
  c = [0];
  output d;
  return c[t] + input; // bug
}
