#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <stop_token>
#include <vector>

#include <google/protobuf/message.h>
#include <grpcpp/support/server_callback.h>

#include "daemon/rpc/errors.h"
#include "daemon/state/feed.h"
#include "proto/wire/parts.h"
#include "solver/model/input_error.h"

namespace fluxo {

// gRPC keeps a request for as long as its stream is open. Only a question's can need to be large.
inline void refuse_large_request(const google::protobuf::Message& request) {
  if (request.ByteSizeLong() > 4096) {
    throw InputError("the request is larger than 4 KiB", InputError::Kind::kOverLimit);
  }
}

// A server-streaming call that sends one answer in parts, or one after another without end. It
// makes a part only when the one before has gone out, so a slow reader holds one part and one
// snapshot.
template <class Response>
class AnswerStream final : public grpc::ServerWriteReactor<Response>,
                           public std::enable_shared_from_this<AnswerStream<Response>> {
 public:
  using Answer = wire::Parts<Response>;
  // Gives the next answer, or none if it is not ready yet.
  using Source = std::function<std::optional<Answer>()>;
  enum class Answers : std::uint8_t { kOne, kEndless };

  // The stream keeps itself alive until gRPC is done with it. It ends when `closing` is stopped.
  static std::shared_ptr<AnswerStream> open(const std::stop_token& closing, Answers answers) {
    auto stream = std::make_shared<AnswerStream>();
    stream->self_ = stream;
    stream->answers_ = answers;
    stream->on_closing_.emplace(closing, [weak = stream->weak_from_this()] {
      if (const auto alive = weak.lock()) {
        alive->fail({grpc::StatusCode::UNAVAILABLE, "fluxod is shutting down"});
      }
    });
    return stream;
  }

  // Keeps a thing until the call is done. Call it only in the call's handler.
  void hold(std::shared_ptr<const void> thing) { held_.push_back(std::move(thing)); }

  void send(Answer answer) {
    {
      const std::lock_guard lock(mutex_);
      answer_ = std::move(answer);
    }
    advance();
  }

  // Sends this ahead of the answer, unless a later one replaces it first.
  void report(Response progress) {
    {
      const std::lock_guard lock(mutex_);
      progress_ = std::move(progress);
    }
    advance();
  }

  // Asks `source` now, and again after each publication.
  void follow(Feed& feed, Source source) {
    {
      const std::lock_guard lock(mutex_);
      source_ = std::move(source);
      subscription_ = feed.listen([weak = this->weak_from_this()] {
        if (const auto alive = weak.lock()) {
          alive->advance();
        }
      });
    }
    advance();
  }

  void fail(const grpc::Status& status) {
    {
      const std::lock_guard lock(mutex_);
      ending_ = ending_.value_or(status);
    }
    abandoned_.request_stop();
    advance();
  }

  // False if it must first wait for the reader to take a part.
  bool try_to_fail(const grpc::Status& status) {
    fail(status);
    const std::lock_guard lock(mutex_);
    return finished_;
  }

  // Stopped once nobody is left to read the answer.
  std::stop_token abandoned() const { return abandoned_.get_token(); }

 private:
  void OnWriteDone(bool ok) override {
    {
      const std::lock_guard lock(mutex_);
      busy_ = false;
      if (!ok) {
        ending_ = ending_.value_or(grpc::Status::CANCELLED);
      }
    }
    advance();
  }
  void OnCancel() override { fail(grpc::Status::CANCELLED); }
  void OnDone() override {
    held_.clear();
    const auto last = std::move(self_);
  }

  // Requires the lock. Fills part_ if there is one to send.
  bool next_part() {
    if (progress_) {
      part_ = std::exchange(progress_, std::nullopt).value();
      return true;
    }
    if (answer_ && answer_->done()) {
      answer_.reset();
      if (answers_ == Answers::kOne) {
        ending_ = grpc::Status::OK;
        return false;
      }
    }
    if (!answer_ && source_) {
      answer_ = source_();
    }
    if (answer_) {
      part_ = answer_->next();
    }
    return answer_.has_value();
  }

  void advance() {
    std::unique_lock lock(mutex_);
    if (busy_) {
      return;
    }
    bool has_part = false;
    try {
      has_part = !ending_ && next_part();
    } catch (const std::exception&) {
      ending_ = status_of(std::current_exception());
    }
    const std::optional<grpc::Status> ending = ending_;
    busy_ = has_part || ending;  // for good, if it ends
    finished_ = ending.has_value();
    lock.unlock();
    if (ending) {
      this->Finish(*ending);
    } else if (has_part) {
      this->StartWrite(&part_);
    }
  }

  std::shared_ptr<AnswerStream> self_;
  std::vector<std::shared_ptr<const void>> held_;
  std::stop_source abandoned_;
  std::mutex mutex_;
  Answers answers_ = Answers::kOne;
  Source source_;
  std::optional<Response> progress_;
  std::optional<Answer> answer_;
  Response part_;
  bool busy_ = false;
  bool finished_ = false;
  std::optional<grpc::Status> ending_;
  Signal::Subscription subscription_;
  std::optional<std::stop_callback<std::function<void()>>> on_closing_;
};

}  // namespace fluxo
