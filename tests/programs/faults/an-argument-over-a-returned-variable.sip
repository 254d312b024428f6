// The argument is a product of what the same call returned in the turn before.
mk(k) {
  var g, h;
  g = input; h = input;
  if (g < 1) error 0;
  if (h < 1) error 0;
  return {a: [g * h of 0], u: g + 1, w: h + 1, k: k};
}
main() {
  var r, i, t, b;
  r = {a: [1 of 0], u: 1, w: 1, k: 0};
  for (i : 0 .. 2) r = mk(r.u * r.w);
  t = r.k - r.u * r.w;
  b = [0];
  return b[t] + input; // bug
}
