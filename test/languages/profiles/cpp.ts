import type { ProfileSample } from './sample.js'

export const sample: ProfileSample = {
  tool: 'c++',
  check: 'c++ -Wall -Werror -o shop *.cc && ./shop',
  divided: ['cart.h'],
  pieces: ['cart.h', ['Cart > Cart', 'Cart > weight', 'Cart > total', 'Cart > sum', 'Cart > fee_', 'twice']],
  uses: { from: 'main.cc', path: 'cart.h', name: 'Cart' },
  files: {
    'item.h': `
#pragma once

namespace shop {

class Item {
public:
    virtual ~Item() = default;
+    virtual int weight() const = 0;
};

}
`,
    'cart.h': `
#pragma once

#include "item.h"

namespace shop {

class Cart : public Item {
public:
-    explicit Cart(int cents);
+    Cart(int cents, int fee);
+    int weight() const override;
-    int total() const;
+    int sum() const;

private:
    int cents_;
+    int fee_;
};
+
+template <class T>
+T twice(T value) {
+    return value * 2;
+}

}  // namespace shop
`,
    'cart.cc': `
#include "cart.h"

namespace shop {

-Cart::Cart(int cents) : cents_(cents) {}
+Cart::Cart(int cents, int fee) : cents_(cents), fee_(fee) {}

+int Cart::weight() const {
+    return twice(3);
+}
+
-int Cart::total() const {
+int Cart::sum() const {
    return cents_;
}

}  // namespace shop
`,
    'main.cc': `
#include "cart.h"

using namespace shop;

static int price(const Cart& cart) {
-    return cart.total();
+    return cart.sum();
}

int main() {
-    return price(Cart(2)) != 2;
+    return price(Cart(2, 1)) != 2;
}
`,
  },
}
