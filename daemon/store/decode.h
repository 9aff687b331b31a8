#pragma once

#include "daemon/state/state.h"
#include "daemon/store/history.h"
#include "daemon/store/receipts.h"
#include "fluxo/store/v1/record.pb.h"

// Each function here throws a StoreError, which says what is wrong, if it meets damage.
namespace fluxo {

void expect_intact(bool holds, const char* otherwise);

// The row of a vacant slot gives an element with no name.
Node from_row(const store::v1::NodeRow& row);
Arc from_row(const store::v1::ArcRow& row);
Demand from_row(const store::v1::DemandRow& row);
// Lacks what follows from the demand, such as its volume and cost.
Route from_row(const store::v1::RouteRow& row);
Receipt from_row(const store::v1::ReceiptRow& row);
HistoryEntry from_row(const store::v1::HistoryRow& row);

// Sets all that is stored but the network, the routing and the flaps.
void take_header(const store::v1::Header& header, State& state);

}  // namespace fluxo
