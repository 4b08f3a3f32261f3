import type { ProfileSample } from './sample.js'

export const sample: ProfileSample = {
  tool: 'cc',
  check: 'make -s FLAGS=-DTRACE && make -s && ./shop',
  divided: ['cart.c', 'cart.h'],
  pieces: ['cart.h', ['cart_t', 'cart_total', 'cart_legacy', 'cart_count', 'cart_gross']],
  uses: { from: 'main.c', path: 'cart.h', name: 'cart_total' },
  files: {
    Makefile: `
SOURCES = main.c cart.c
+SOURCES += tax.c

all:
\tcc -Wall -Wmissing-prototypes -Werror $(FLAGS) -o shop $(SOURCES)
`,
    'cart.h': `
#ifndef CART_H
#define CART_H

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    int cents;
+    int items;
} cart_t;

-int cart_total(cart_t *cart);
+int cart_total(cart_t *cart, int fee);
-int cart_legacy(void);
+int cart_count(cart_t *cart);
+int cart_gross(cart_t *cart);

#ifdef __cplusplus
}
#endif

#endif
`,
    'cart.c': `
#include "cart.h"
+#include "tax.h"

+static int at_least_one(int count)
+{
+    return count ? count : 1;
+}
+
-static int one(void)
-{
-    return 1;
-}
-
+#ifdef TRACE
+int cart_trace(void);
+int cart_trace(void) { return at_least_one(0); }
+#endif
+
-int cart_total(cart_t *cart)
+int cart_total(cart_t *cart, int fee)
{
-    return cart->cents;
+    return cart->cents + fee;
}
-
-int cart_legacy(void)
-{
-    return one();
-}
+
+int cart_count(cart_t *cart)
+{
+    return at_least_one(cart->items);
+}
+
+int cart_gross(cart_t *cart)
+{
+    return cart->cents + tax_on(cart->cents);
+}
`,
    'tax.h': `
+#pragma once
+
+#define TAX_RATE 20
+
+int tax_on(int cents);
`,
    'tax.c': `
+#include "tax.h"
+
+int tax_on(int cents)
+{
+    return cents * TAX_RATE / 100;
+}
`,
    'main.c': `
#include "cart.h"

int main(void)
{
    cart_t cart = { .cents = 2 };
-    return cart_total(&cart) != 2;
+    return cart_total(&cart, 1) != 3;
}
`,
  },
}
