/** Divides, and refuses zero. */
export function div(a: i64, b: i64): Result<i64> {
  return b == 0 ? fail<i64>("div by zero") : ok(a / b);
}

@object
export class Session {
  name: string | null = null;
}

export function get_name(session: Session): string | null {
  return session.name;
}

export function set_name(session: Session, name: string): void {
  session.name = name;
}

/** The program's global `user`, if the module may read it. */
export function current_user(vm: Vm): string {
  const user = vm.global("user");
  return user.isError ? "nobody" : user.to<string>();
}
