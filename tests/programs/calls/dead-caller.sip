// No run gets to `forward`, so what it might pass is no part of the message about `third`.
third(box) {
  return box.items[2]; // bug
}

forward(items) {
  return third({items: items});
}

main() {
  output third({items: [0]});
  return forward([1, 2]); // expect unreachable
}
