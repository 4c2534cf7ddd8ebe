import type { Snapshot } from "../data/snapshot.ts";
import { OpenOrders } from "../panels/open-orders.tsx";
import { OrderHistory } from "../panels/order-history.tsx";

export function OrdersPage(present: Snapshot) {
  return (
    <div class="stack">
      <OpenOrders {...present} pageSize={10} />
      <OrderHistory site={present.site} />
    </div>
  );
}
