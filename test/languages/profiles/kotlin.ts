import type { ProfileSample } from './sample.js'

/** Compiles each folder in one process, since the compiler takes seconds to start. */
const COMPILE_ALL = `class CompileAll {
    public static void main(String[] folders) {
        for (String folder : folders) {
            String[] args = {"-Xmulti-platform", "-kotlin-home", System.getenv("KOTLIN"), "-d", folder + "out", folder};
            if (new org.jetbrains.kotlin.cli.jvm.K2JVMCompiler().exec(System.err, args).getCode() != 0) System.exit(1);
        }
    }
}
`

export const sample: ProfileSample = {
  tool: 'kotlinc',
  check: `export KOTLIN="$(dirname "$(readlink -f "$(command -v kotlinc)")")/.."
    java -XX:TieredStopAtLevel=1 -cp "$KOTLIN/lib/*" CompileAll.java */`,
  checksAll: { 'CompileAll.java': COMPILE_ALL },
  divided: ['shop/Cart.kt'],
  pieces: ['shop/Cart.kt', ['Cart > total', 'Cart > weight', 'Cart > gross', 'Cart > rounded', 'label']],
  uses: { from: 'app/Main.kt', path: 'shop/Cart.kt', name: 'Cart' },
  files: {
    'shop/Item.kt': `
package shop

interface Item {
+    fun weight(): Int
+
    fun name(): String
}
+
+expect fun currency(): String
`,
    'shop/Platform.kt': `
package shop

val gift = object : Item {
+    override fun weight() = 0
+
    override fun name() = "gift"
}
+
+actual fun currency() = "EUR"
`,
    'shop/Cart.kt': `
package shop

+import tax.taxOn
+
class Cart(private val cents: Int) : Item {
    override fun name() = "cart"

-    fun total() = cents
+    fun total(fee: Int) = cents + fee
+
+    override fun weight() = 3
+
+    fun gross() = rounded(cents + cents.taxOn())
+
+    private fun rounded(value: Int) = value / 10 * 10
}
+
+fun label(cart: Cart) = "\${cart.name()} in \${currency()}"
`,
    'shop/Size.kt': `
package shop

enum class Size {
    SMALL,
+    LARGE,
}
`,
    'shop/Box.kt': `
package shop

fun width(size: Size) = when (size) {
    Size.SMALL -> 1
+    Size.LARGE -> 2
}
`,
    'tax/Rates.kt': `
+package tax
+
+fun Int.taxOn() = this / 5
`,
    'app/Main.kt': `
package app

import shop.Cart

fun main() {
-    println(Cart(2).total())
+    println(Cart(2).total(1))
}
`,
  },
}
