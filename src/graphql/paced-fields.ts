// GraphQL makes a whole reply without a pause unless a resolver returns a promise. This wraps every resolver,
// so that it returns one whenever its operation must wait, and counts the memory that the reply takes.
import {
  defaultFieldResolver,
  getNamedType,
  isLeafType,
  isObjectType,
  SchemaMetaFieldDef,
  TypeMetaFieldDef,
  TypeNameMetaFieldDef,
  type GraphQLField,
  type GraphQLFieldResolver,
  type GraphQLSchema,
} from 'graphql';
import { OperationPace } from './operation-pace.ts';

/** Roughly the heap that each part of a reply takes. */
const BYTES = { field: 40, object: 160, awaitedField: 1000 };
/** However short a page of records is, a whole stored page is read for it. */
const LEAST_RECORDS_READ = 100;

type Context = { readonly pace?: unknown } | undefined;
type Arguments = Record<string, unknown>;
type Field = GraphQLField<unknown, Context, Arguments>;
type Resolver = GraphQLFieldResolver<unknown, Context, Arguments>;

/**
 * Introspection's fields are the same objects in every schema of the process. So each is wrapped only once,
 * and a wrapper does nothing for an operation that has no pace.
 */
const wrapped = new WeakSet<Field>();

export function paceFields(schema: GraphQLSchema): void {
  const types = Object.values(schema.getTypeMap()).filter((type) => isObjectType(type));
  const ownFields = types.flatMap((type) => Object.values(type.getFields()));
  [SchemaMetaFieldDef, TypeMetaFieldDef, TypeNameMetaFieldDef, ...ownFields].forEach(paceField);
}

function paceField(field: Field): void {
  if (wrapped.has(field)) return;
  const resolve = field.resolve ?? defaultFieldResolver;
  const isPlain = isLeafType(getNamedType(field.type)) && field.args.length === 0;
  field.resolve = isPlain ? counted(resolve) : paced(resolve, field);
  wrapped.add(field);
}

/** A plain value takes less time to make than a look at the clock would. */
function counted(resolve: Resolver): Resolver {
  return (parent, args, context, info) => {
    const value = resolve(parent, args, context, info);
    const pace = context?.pace;
    if (!(pace instanceof OperationPace)) return value;
    pace.hold(BYTES.field);
    return value instanceof Promise ? whenSettled(value, pace) : value;
  };
}

function paced(resolve: Resolver, field: Field): Resolver {
  const isPaged = field.args.some(({ name }) => name === 'after');
  return (parent, args, context, info) => {
    const pace = context?.pace;
    if (!(pace instanceof OperationPace)) return resolve(parent, args, context, info);
    return pace.run(() => {
      const value = resolve(parent, args, context, info);
      pace.hold(BYTES.field);
      if (isPaged) pace.reads(Math.max(LEAST_RECORDS_READ, Number(args.first ?? 0)));
      return value instanceof Promise ? whenSettled(value, pace) : opened(value, pace);
    });
  };
}

/** Many promises can settle at the same moment, so the operation is asked again before each is used. */
function whenSettled(promise: Promise<unknown>, pace: OperationPace): Promise<unknown> {
  pace.hold(BYTES.awaitedField);
  return promise.then(
    (value) => {
      pace.hold(-BYTES.awaitedField);
      return pace.run(() => opened(value, pace));
    },
    // GraphQL takes long over each error, which it also keeps. So errors are always handed over one by one.
    (error: unknown) =>
      pace.later(() => {
        throw error;
      }),
  );
}

/** Counts an object or a list, and lets a list of objects pause between its items. */
function opened(value: unknown, pace: OperationPace): unknown {
  if (typeof value !== 'object' || value === null) return value;
  pace.hold(BYTES.object);
  return Array.isArray(value) && typeof value[0] === 'object' ? itemsOf(value, pace) : value;
}

/** GraphQL finishes each item before it takes the next. */
function* itemsOf(items: readonly unknown[], pace: OperationPace): Generator {
  for (const item of items) {
    pace.hold(BYTES.object);
    yield pace.mayGoOn() ? item : pace.later(() => item);
  }
}
