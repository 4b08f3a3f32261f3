import type { ProfileSample } from './sample.js'

export const sample: ProfileSample = {
  tool: 'ruby',
  check: 'ruby run.rb',
  divided: ['app/models/cart.rb', 'test/cart_test.rb'],
  pieces: [
    'app/models/cart.rb',
    ['Cart > NOTE', 'Cart > fee', 'Cart > initialize', 'Cart > gross', 'Cart > note', 'Cart > total', 'Cart > sum'],
  ],
  uses: { from: 'test/cart_test.rb', path: 'app/models/cart.rb', name: 'Cart' },
  files: {
    // Constants load by the names of their files, as in Rails.
    'run.rb': `
Dir['app/models/*.rb'].each { |path| autoload File.basename(path, '.rb').split('_').map(&:capitalize).join, "./#{path}" }
require './test/cart_test'
Dir['db/migrate/*.rb'].each { |path| abort 'pending' unless File.read('db/schema.rb').include?(path[/\\d+/]) }
abort 'no column' if Cart.method_defined?(:note) && !File.read('db/schema.rb').include?('gift_note')
CartTest.instance_methods(false).each { |name| CartTest.new.send(name) or abort name.to_s }
`,
    'db/schema.rb': `
-Schema.define(version: 1) do
+Schema.define(version: 2) do
  create_table "carts" do |t|
+    t.string "gift_note"
  end
end
`,
    'db/migrate/2_add_note.rb': `
+class AddNote < Migration
+  def change
+    add_column :carts, :gift_note, :string
+  end
+end
`,
    'app/models/cart.rb': `
class Cart
+  NOTE = <<~TEXT
+    Thank you
+  TEXT
+
+  attr_reader :fee
+
-  def initialize(cents)
+  def initialize(cents, fee = 1)
    @cents = cents
+    @fee = fee
  end

+  def gross
+    @cents + SalesTax.on(@cents)
+  end
+
+  def note
+    { gift_note: NOTE }
+  end
+
-  def total
+  def sum
    @cents
  end
end
`,
    'app/models/sales_tax.rb': `
+module SalesTax
+  def self.on(cents)
+    cents / 5
+  end
+end
`,
    'test/cart_test.rb': `
class CartTest
  def test_price
-    Cart.new(2).total == 2
+    Cart.new(2).sum == 2
  end
+
+  def test_fee
+    Cart.new(2).fee == 1
+  end
+
+  def test_gross
+    Cart.new(10).gross == 12
+  end
end
`,
  },
}
