// Package relations holds the classic miniKanren programs that tests and benchmarks share.
package relations

import k "github.com/trivium-go/trivium/kanren"

// Appendo holds when out is front followed by back.
func Appendo(front, back, out k.Term) k.Goal {
	return k.Conde(
		k.All(k.Eq(front, k.List()), k.Eq(back, out)),
		k.Fresh(func(first, rest, outRest k.Term) k.Goal {
			return k.All(k.Eq(front, k.Cons(first, rest)), k.Eq(out, k.Cons(first, outRest)), Appendo(rest, back, outRest))
		}),
	)
}

var quote, list, lambda, closure = k.Symbol("quote"), k.Symbol("list"), k.Symbol("lambda"), k.Symbol("closure")

// Evalo holds when expr has the value in env, in a Lisp of quote, list, lambda and application.
func Evalo(expr, env, value k.Term) k.Goal {
	return k.Conde(
		k.Fresh(func() k.Goal {
			return k.All(k.Eq(k.List(quote, value), expr), unbound(quote, env), k.Absento(closure, value))
		}),
		k.Fresh(func(items k.Term) k.Goal {
			return k.All(k.Eq(k.Cons(list, items), expr), unbound(list, env), k.Absento(closure, items), evalEach(items, env, value))
		}),
		k.All(k.Symbolo(expr), lookup(expr, env, value)),
		k.Fresh(func(operator, operand k.Term) k.Goal {
			return k.All(k.Eq(k.List(operator, operand), expr), apply(operator, operand, env, value))
		}),
		k.Fresh(func(param, body k.Term) k.Goal {
			return k.All(k.Eq(k.List(lambda, k.List(param), body), expr), k.Symbolo(param), unbound(lambda, env),
				k.Eq(k.List(closure, param, body, env), value))
		}),
	)
}

func apply(operator, operand, env, value k.Term) k.Goal {
	return k.Fresh(func(param, body, captured, argument k.Term) k.Goal {
		return k.All(Evalo(operator, env, k.List(closure, param, body, captured)), Evalo(operand, env, argument),
			Evalo(body, k.Cons(k.Cons(param, argument), captured), value))
	})
}

func evalEach(exprs, env, values k.Term) k.Goal {
	return k.Conde(
		k.All(k.Eq(exprs, k.List()), k.Eq(values, k.List())),
		k.Fresh(func(expr, moreExprs, value, moreValues k.Term) k.Goal {
			return k.All(k.Eq(k.Cons(expr, moreExprs), exprs), k.Eq(k.Cons(value, moreValues), values),
				Evalo(expr, env, value), evalEach(moreExprs, env, moreValues))
		}),
	)
}

func lookup(name, env, value k.Term) k.Goal {
	return k.Fresh(func(key, bound, outer k.Term) k.Goal {
		return k.All(k.Eq(k.Cons(k.Cons(key, bound), outer), env),
			k.Conde(k.All(k.Eq(key, name), k.Eq(bound, value)), k.All(k.Neq(key, name), lookup(name, outer, value))))
	})
}

func unbound(name, env k.Term) k.Goal {
	return k.Conde(
		k.Fresh(func(key, bound, outer k.Term) k.Goal {
			return k.All(k.Eq(k.Cons(k.Cons(key, bound), outer), env), k.Neq(key, name), unbound(name, outer))
		}),
		k.Eq(env, k.List()),
	)
}

// Quineo holds when program evaluates to itself.
func Quineo(program k.Term) k.Goal { return Evalo(program, k.List(), program) }
