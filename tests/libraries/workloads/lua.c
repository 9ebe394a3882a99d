#include <lauxlib.h>
#include <lualib.h>

#include "native.h"

long work(const char *code, size_t size) {
  lua_State *L = luaL_newstate();
  luaL_openlibs(L);
  if (luaL_dostring(L, code)) abort();
  long result = lua_tointeger(L, -1);
  lua_close(L);
  return result;
}
