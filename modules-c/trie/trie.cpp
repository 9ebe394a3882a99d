#include <scruff.hpp>

// A set of words that answers questions about prefixes. It branches on UTF-8 bytes, whose order is that of the
// characters. The nodes lie in one vector, so neither a walk nor the destructor recurses on a long word.
class Trie {
 public:
  explicit Trie(const std::optional<std::vector<std::string_view>> &words) {
    if (!words) return;
    for (std::string_view word : *words) insert(word);
  }

  bool insert(std::string_view word) {
    Index node = ROOT;
    for (uint8_t byte : word) node = child_or_new(node, byte);
    if (std::exchange(nodes_[node].ends_word, true)) return false;
    size_++;
    return true;
  }

  bool contains(std::string_view word) const {
    std::optional<Index> node = find(word);
    return node && nodes_[*node].ends_word;
  }

  std::vector<std::string> complete(std::string prefix, std::optional<size_t> limit) const {
    std::vector<std::string> words;
    std::optional<Index> start = find(prefix);
    if (!start || limit == 0) return words;
    if (nodes_[*start].ends_word) words.push_back(prefix);
    // Each entry is a node still to visit, with the length of the word before it.
    std::vector<std::pair<Index, size_t>> pending{{nodes_[*start].first_child, prefix.size()}};
    while (!pending.empty() && words.size() != limit) {
      auto [index, length] = pending.back();
      pending.pop_back();
      if (index == NONE) continue;
      const Node &node = nodes_[index];
      prefix.resize(length);
      prefix.push_back(node.byte);
      if (node.ends_word) words.push_back(prefix);
      pending.push_back({node.next_sibling, length});
      pending.push_back({node.first_child, length + 1});
    }
    return words;
  }

  std::optional<std::string_view> longest_prefix(std::string_view text) const {
    std::optional<std::string_view> longest;
    Index node = ROOT;
    for (size_t length = 0;; length++) {
      if (nodes_[node].ends_word) longest = text.substr(0, length);
      if (length == text.size() || (node = child(node, text[length])) == NONE) return longest;
    }
  }

  size_t size() const { return size_; }
  std::string display() const { return "<Trie of " + std::to_string(size_) + ">"; }

 private:
  using Index = uint32_t;
  // The root is nobody's child or sibling, so its index can also mean "none".
  static constexpr Index ROOT = 0, NONE = 0;

  struct Node {
    Index first_child = NONE, next_sibling = NONE;
    uint8_t byte = 0;
    bool ends_word = false;
  };

  Index child(Index parent, uint8_t byte) const {
    Index node = nodes_[parent].first_child;
    while (node != NONE && nodes_[node].byte != byte) node = nodes_[node].next_sibling;
    return node;
  }

  // Siblings are kept in order.
  Index child_or_new(Index parent, uint8_t byte) {
    Index *link = &nodes_[parent].first_child;
    while (*link != NONE && nodes_[*link].byte < byte) link = &nodes_[*link].next_sibling;
    if (*link != NONE && nodes_[*link].byte == byte) return *link;
    Index next = std::exchange(*link, nodes_.size());
    nodes_.push_back({.next_sibling = next, .byte = byte});
    return nodes_.size() - 1;
  }

  std::optional<Index> find(std::string_view prefix) const {
    Index node = ROOT;
    for (uint8_t byte : prefix) {
      if ((node = child(node, byte)) == NONE) return std::nullopt;
    }
    return node;
  }

  std::vector<Node> nodes_{1};
  size_t size_ = 0;
};

SCRUFF_MODULE(trie, module) {
  module.type<Trie>("Trie")
      .constructor<std::optional<std::vector<std::string_view>>>("words", "A set of words, searched by prefix.")
      .method("insert(word)", &Trie::insert, "Adds a word, and tells whether it is new.")
      .method("contains(word)", &Trie::contains, "Whether the word is in the set.")
      .method("complete(prefix, limit)", &Trie::complete, "The words that begin with the prefix, in order.")
      .method("longest_prefix(text)", &Trie::longest_prefix, "The longest word that the text begins with.")
      .method("len", &Trie::size, "The number of words.");
  return 0;
}
