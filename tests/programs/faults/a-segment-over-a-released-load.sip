// The element is what `*b.f` was before the call, and not what it is after.
set(b) { (*b).f = input; return 0; }
main() {
  var b, a, t, c;
  b = alloc (input ? {f: input} : input ? {f: input} : input ? null : [1]);
  a = [*b.f + (*b == null ? 0 : 0)];
  output set(b);
  t = *b.f - a[0];
  c = [0];
  return c[t] + input; // bug
}
