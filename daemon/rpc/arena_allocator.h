#pragma once

#include <optional>

#include <google/protobuf/arena.h>
#include <grpcpp/support/message_allocator.h>

#include "proto/wire/pages.h"

namespace fluxo {

// Gives each unary call's request an arena. That is freed whole by FreeRequest(), or when the call
// ends.
template <class Request, class Response>
class ArenaAllocator final : public grpc::MessageAllocator<Request, Response> {
 public:
  grpc::MessageHolder<Request, Response>* AllocateMessages() override { return new Holder(); }

 private:
  class Holder final : public grpc::MessageHolder<Request, Response> {
   public:
    Holder() : arena_(std::in_place, options()) {
      this->set_request(google::protobuf::Arena::CreateMessage<Request>(&*arena_));
      this->set_response(&response_);
    }

    void FreeRequest() override { arena_.reset(); }
    void Release() override { delete this; }

   private:
    static google::protobuf::ArenaOptions options() {
      google::protobuf::ArenaOptions options;
      options.max_block_size = std::size_t{1} << 20U;
      options.block_alloc = [](std::size_t bytes) {
        void* block = ::operator new(bytes);
        wire::map_pages(block, bytes);
        return block;
      };
      options.block_dealloc = [](void* block, std::size_t) { ::operator delete(block); };
      return options;
    }

    std::optional<google::protobuf::Arena> arena_;
    Response response_;
  };
};

}  // namespace fluxo
