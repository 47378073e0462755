/** A protocol with most of what one can have. */
export const SHOP = `@namespace("shop") protocol Shop {
  enum Size { SMALL, LARGE }
  record Item { string sku; int count; Size size = "SMALL"; }
  record Receipt { long id; timestamp_ms at; array<Item> items; union { null, string } note = null; }
  error OutOfStock { string message; int left; }
  error Closed { string until; }
  Receipt order(Item item, union { null, string } note = null) throws OutOfStock, Closed;
  string echo(string text);
  void log(string line) oneway;
}`;

/** A later version: a wider number, new and lost fields, a new parameter, a new error and a new message. */
export const LATER_SHOP = `@namespace("shop") protocol Shop {
  record Item { long count; string sku; string colour = "red"; }
  record Receipt { string clerk = "nobody"; long id; timestamp_ms at; }
  error OutOfStock { int left; string message; string depot = "main"; }
  error Banned { string why; }
  Receipt order(boolean gift = false, Item item) throws Banned, OutOfStock;
  string echo(string text);
  int added();
}`;
