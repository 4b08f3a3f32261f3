import type { ProfileSample } from './sample.js'

export const sample: ProfileSample = {
  tool: 'mcs',
  check: "mcs -warnaserror -out:shop.exe -recurse:'*.cs' && mono shop.exe",
  divided: ['Shop/Cart.cs'],
  pieces: [
    'Shop/Cart.cs',
    ['(import Shop.Taxes)', 'Cart > fee', 'Cart > Cart', 'Cart > Total', 'Cart > Weight', 'Cart > Gross'],
  ],
  uses: { from: 'Program.cs', path: 'Shop/Cart.cs', name: 'Cart' },
  files: {
    'Shop/IItem.cs': `
namespace Shop
{
    public interface IItem
    {
        int Total();
+        int Weight { get; }
    }
}
`,
    'Shop/Cart.cs': `
using System;
+using Shop.Taxes;

namespace Shop
{
    public partial class Cart : IItem
    {
        private readonly int cents;
+        private readonly int fee;

-        public Cart(int cents)
+        public Cart(int cents, int fee)
        {
            this.cents = Math.Abs(cents);
+            this.fee = fee;
        }

        /// <summary>Without tax.</summary>
        public int Total()
        {
-            return cents;
+            return cents + fee;
        }
+
+        public int Weight => Round(3);
+
+        public int Gross() => Total() + Tax.On(Total());
    }
}
`,
    'Shop/Cart.Rounding.cs': `
+namespace Shop
+{
+    public partial class Cart
+    {
+        private static int Round(int grams) => grams / 10 * 10;
+    }
+}
`,
    'Shop/Gift.cs': `
namespace Shop
{
    public class Gift : IItem
    {
+        public Gift(string note) { }
+
        public int Total() => 0;
+
+        public int Weight => 1;
    }
}
`,
    'Shop/Taxes/Tax.cs': `
+namespace Shop.Taxes
+{
+    public static class Tax
+    {
+        public static int On(int cents) => cents / 5;
+    }
+}
`,
    'Shop/Mail.cs': `
-namespace Shop.Old
+namespace Shop.Post
{
    public static class Mail
    {
        public static int Send() => 0;
    }
}
`,
    'Program.cs': `
using Shop;
-using Shop.Old;
+using Shop.Post;

class Program
{
-    static object Wrap() => new Gift();
+    static object Wrap() => new Gift("hi");

    static int Notify() => Mail.Send();

    static int Main()
    {
-        return new Cart(2).Total() - 2 + Notify();
+        return new Cart(2, 0).Total() - 2 + Notify();
    }
}
`,
  },
}
