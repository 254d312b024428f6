// The product comes to be one of `x`, and has to outlast the join after `x == null`.
main() {
  var x, u, y, z, w, t, c;
  x = input ? null : input;
  u = x;
  y = input; z = input; w = input;
  t = u * y; // expect null-dereference
  u = u + 1;
  t = u * y - y + (x == null ? 0 : 0) - z * w + 0 * t;
  c = [0];
  return c[t] + input; // bug
}
