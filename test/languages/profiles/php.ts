import type { ProfileSample } from './sample.js'

export const sample: ProfileSample = {
  tool: 'php',
  check: 'php run.php',
  divided: ['src/Cart.php'],
  pieces: ['src/Cart.php', ['Cart > total', 'Cart > legacy', 'Cart > weight', 'Cart > gross']],
  uses: { from: 'tests/CartTest.php', path: 'src/Cart.php', name: 'Cart' },
  files: {
    'run.php': `
<?php

spl_autoload_register(fn ($class) => require 'src/' . strtr(substr($class, 5), '\\\\', '/') . '.php');
require 'tests/CartTest.php';

foreach (get_class_methods('CartTest') as $name) {
    (new CartTest())->$name() or exit(1);
}
new Shop\\Gift();
`,
    'src/Item.php': `
<?php

namespace Shop;

interface Item
{
    public function name(): string;
+
+    public function weight(): int;
}
`,
    'src/Gift.php': `
<?php

namespace Shop;

final class Gift implements Item
{
    public function name(): string
    {
        return 'gift';
    }
+
+    public function weight(): int
+    {
+        return 0;
+    }
}
`,
    'src/Cart.php': `
<?php

declare(strict_types=1);

namespace Shop;

+use Shop\\Taxes\\Tax as Rates;
+
final class Cart implements Item
{
    public function __construct(private int $cents)
    {
    }

    public function name(): string
    {
        return 'cart';
    }

-    public function total(): int
+    public function total(int $fee): int
    {
-        return $this->cents;
+        return $this->cents + $fee;
    }

-    public function legacy(): bool
-    {
-        return true;
-    }
+    public function weight(): int
+    {
+        return 3;
+    }
+
+    public function gross(): int
+    {
+        return $this->cents + Rates::on($this->cents);
+    }
}
`,
    'src/Taxes/Tax.php': `
+<?php
+
+namespace Shop\\Taxes;
+
+final class Tax
+{
+    public static function on(int $cents): int
+    {
+        return intdiv($cents, 5);
+    }
+}
`,
    'tests/CartTest.php': `
<?php

use Shop\\Cart;

final class CartTest
{
    public function testTotal(): bool
    {
-        return (new Cart(2))->total() === 2;
+        return (new Cart(2))->total(1) === 3;
    }
-
-    public function testLegacy(): bool
-    {
-        return (new Cart(2))->legacy();
-    }
+
+    public function testGross(): bool
+    {
+        return (new Cart(10))->gross() === 12;
+    }
}
`,
  },
}
