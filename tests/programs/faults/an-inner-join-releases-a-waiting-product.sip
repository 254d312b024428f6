// The first product waits while the arms of `?:` are joined, and is not to be mistaken for the second.
main() {
  var b, y, z, w, t, c;
  b = alloc (input ? {f: input} : input ? {f: input} : input ? null : [1]);
  y = input; z = input; w = input;
  t = *b.f * y + (*b == null ? 0 : 0) - z * w;
  c = [0];
  return c[t] + input; // bug
}
