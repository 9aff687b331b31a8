#pragma once

#include "daemon/state/state.h"
#include "daemon/store/history.h"
#include "daemon/store/journal.h"
#include "daemon/store/receipts.h"
#include "fluxo/store/v1/record.pb.h"

namespace fluxo {

// Each adds one slot's row, vacant or not, to a record, and returns the row's size.
std::size_t add_row(const State& state, NodeId id, store::v1::Record& record);
std::size_t add_row(const State& state, ArcId id, store::v1::Record& record);
std::size_t add_row(const State& state, DemandId id, store::v1::Record& record);
std::size_t add_route_row(const State& state, DemandId id, store::v1::Record& record);
std::size_t add_row(const Receipt& receipt, store::v1::Record& record);
std::size_t add_row(const HistoryEntry& entry, store::v1::Record& record);
std::size_t add_row(const UndoStep& step, store::v1::Record& record);
std::size_t add_row(const store::v1::FlapRow& row, store::v1::Record& record);

// A record with the state's header and no rows.
store::v1::Record header_record(const State& state);

}  // namespace fluxo
