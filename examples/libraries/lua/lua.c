// Lua raises its errors with longjmp, so all that can fail runs inside lua_pcall.
#include <lauxlib.h>
#include <lualib.h>
#include <scruff.h>

enum { MAX_DEPTH = 100 };

static ScruffValue to_scruff(lua_State *L, int depth);

// A table whose keys are 1 to n is an array, and any other a dict.
static ScruffValue table_to_scruff(lua_State *L, int depth) {
  if (depth == MAX_DEPTH) luaL_error(L, "the result is nested too deeply, or holds itself");
  luaL_checkstack(L, 3, NULL);
  size_t count = 0, length = lua_rawlen(L, -1);
  bool is_array = true;
  for (lua_pushnil(L); lua_next(L, -2); lua_pop(L, 1), count++) {
    is_array &= lua_isinteger(L, -2) && (lua_Unsigned)lua_tointeger(L, -2) - 1 < length;
  }
  is_array &= count == length;
  ScruffValue table = is_array ? scruff_array(count) : scruff_dict(count);
  count = 0;
  for (lua_pushnil(L); lua_next(L, -2); lua_pop(L, 1)) {
    ScruffValue value = to_scruff(L, depth + 1);
    if (is_array) {
      table.items[lua_tointeger(L, -2) - 1] = value;
    } else {
      luaL_tolstring(L, -2, NULL);
      table.entries[count++] = (ScruffEntry){to_scruff(L, depth), value};
      lua_pop(L, 1);
    }
  }
  return table;
}

// The value at the top of Lua's stack.
static ScruffValue to_scruff(lua_State *L, int depth) {
  size_t len;
  switch (lua_type(L, -1)) {
    case LUA_TNIL: return scruff_null();
    case LUA_TBOOLEAN: return scruff_bool(lua_toboolean(L, -1));
    case LUA_TNUMBER: return lua_isinteger(L, -1) ? scruff_int(lua_tointeger(L, -1)) : scruff_float(lua_tonumber(L, -1));
    case LUA_TTABLE: return table_to_scruff(L, depth);
    case LUA_TSTRING: {
      const char *text = lua_tolstring(L, -1, &len);
      return scruff_string_n(text, len);
    }
    default: luaL_error(L, "a %s cannot leave Lua", luaL_typename(L, -1)); return scruff_null();
  }
}

// Its argument is the code, which it replaces with the result.
static int run_protected(lua_State *L) {
  ScruffValue *value = lua_touserdata(L, 1);
  if (luaL_loadbufferx(L, value->as_string, value->len, "=lua", "t") != LUA_OK) return lua_error(L);
  lua_call(L, 0, 1);
  *value = to_scruff(L, 0);
  return 0;
}

static ScruffValue run(ScruffVM *vm, int argc, const ScruffValue *args) {
  lua_State *L = args[0].as_object;
  ScruffValue value = args[1];
  lua_pushcfunction(L, run_protected);
  lua_pushlightuserdata(L, &value);
  if (lua_pcall(L, 1, 0, 0) != LUA_OK) {
    value = scruff_error(lua_isstring(L, -1) ? lua_tostring(L, -1) : "Lua raised a value that is not a message");
  }
  lua_settop(L, 0);
  return value;
}

static void close_state(void *L) { lua_close(L); }

static ScruffType state_type = {"State", NULL, close_state};

static ScruffValue new_state(ScruffVM *vm, int argc, const ScruffValue *args) {
  lua_State *L = luaL_newstate();
  if (!L) return scruff_error("out of memory");
  luaL_openlibs(L);
  return scruff_object(&state_type, L);
}

SCRUFF_MODULE(lua, module) {
  scruff_type(module, &state_type);
  scruff_function(module, "State", "() -> State", new_state, "An interpreter with Lua's standard libraries.");
  scruff_function(module, "run", "(state: State, code: string) -> any", run, "Runs code, and gives what it returns.");
  scruff_property(module, "version", scruff_string(LUA_VERSION));
  return 0;
}
