#pragma once

#include <cstddef>
#include <new>

#include <google/protobuf/arena.h>
#include <grpcpp/support/message_allocator.h>
#include <sys/mman.h>

namespace fluxo {

inline constexpr std::size_t kHugePageBytes = std::size_t{2} << 20U;

inline std::align_val_t block_alignment(std::size_t bytes) {
  return std::align_val_t{bytes == kHugePageBytes ? bytes : alignof(std::max_align_t)};
}

// A large message would spend a quarter of its parsing in the faults of small pages.
inline void* allocate_block(std::size_t bytes) {
  void* block = ::operator new(bytes, block_alignment(bytes));
  if (bytes == kHugePageBytes) {
    madvise(block, bytes, MADV_HUGEPAGE);
  }
  return block;
}

inline void free_block(void* block, std::size_t bytes) {
  ::operator delete(block, block_alignment(bytes));
}

// Gives each unary call's messages an arena, which is freed whole when the call ends.
template <class Request, class Response>
class ArenaAllocator final : public grpc::MessageAllocator<Request, Response> {
 public:
  grpc::MessageHolder<Request, Response>* AllocateMessages() override { return new Holder(); }

 private:
  class Holder final : public grpc::MessageHolder<Request, Response> {
   public:
    Holder() : arena_(options()) {
      this->set_request(google::protobuf::Arena::CreateMessage<Request>(&arena_));
      this->set_response(google::protobuf::Arena::CreateMessage<Response>(&arena_));
    }

    void Release() override { delete this; }

   private:
    static google::protobuf::ArenaOptions options() {
      google::protobuf::ArenaOptions options;
      options.max_block_size = kHugePageBytes;
      options.block_alloc = allocate_block;
      options.block_dealloc = free_block;
      return options;
    }

    google::protobuf::Arena arena_;
  };
};

}  // namespace fluxo
