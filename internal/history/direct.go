package history

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"reflect"
)

// direct talks to the driver without database/sql, whose pooling and copying
// took a sixth of the writer's time in BenchmarkIngest.
type direct struct {
	conn     driver.Conn
	prepared map[string]statement
	args     []driver.NamedValue
}

type statement interface {
	driver.Stmt
	driver.StmtExecContext
	driver.StmtQueryContext
}

func openDirect(path string) (*direct, error) {
	conn, err := registeredDriver().Open(dataSource(path, "mode=rw"))
	return &direct{conn: conn, prepared: map[string]statement{}}, err
}

// registeredDriver is the one that has our own SQL functions.
func registeredDriver() driver.Driver {
	db, _ := sql.Open("sqlite", "") // it connects to nothing yet
	defer db.Close()
	return db.Driver()
}

func (d *direct) close() error {
	for _, stmt := range d.prepared {
		_ = stmt.Close() // closing the connection reports anything that matters
	}
	return d.conn.Close()
}

// script runs statements that are not worth keeping prepared.
func (d *direct) script(text string) error {
	_, err := d.conn.(driver.ExecerContext).ExecContext(context.Background(), text, nil)
	return err
}

// prepare returns the statement for a text, and leaves its arguments in d.args.
func (d *direct) prepare(text string, args []any) (statement, error) {
	clear(d.args) // or a large body would stay in memory
	d.args = d.args[:0]
	for i, arg := range args {
		value, err := driver.DefaultParameterConverter.ConvertValue(arg)
		if err != nil {
			return nil, err
		}
		d.args = append(d.args, driver.NamedValue{Ordinal: i + 1, Value: value})
	}
	if stmt := d.prepared[text]; stmt != nil {
		return stmt, nil
	}
	stmt, err := d.conn.Prepare(text)
	if err != nil {
		return nil, err
	}
	d.prepared[text] = stmt.(statement)
	return d.prepared[text], nil
}

func (d *direct) exec(text string, args ...any) error {
	stmt, err := d.prepare(text, args)
	if err == nil {
		_, err = stmt.ExecContext(context.Background(), d.args)
	}
	return err
}

// scan reads one row of numbers and texts. If there is none, the destinations stay as they are.
func (d *direct) scan(text string, args []any, into ...any) error {
	return d.scanEach(text, args, func() {}, into...)
}

// scanEach calls visit after it has read each row.
func (d *direct) scanEach(text string, args []any, visit func(), into ...any) error {
	stmt, err := d.prepare(text, args)
	if err != nil {
		return err
	}
	rows, err := stmt.QueryContext(context.Background(), d.args)
	if err != nil {
		return err
	}
	defer rows.Close()
	values := make([]driver.Value, len(into))
	for {
		err := rows.Next(values)
		if errors.Is(err, io.EOF) {
			return nil
		} else if err == nil {
			err = assign(values, into)
		}
		if err != nil {
			return err
		}
		visit()
	}
}

func assign(values []driver.Value, into []any) error {
	for i, value := range values {
		from, to := reflect.ValueOf(value), reflect.ValueOf(into[i]).Elem()
		switch {
		case from.CanInt() && to.CanInt():
			to.SetInt(from.Int())
		case from.CanInt() && to.Kind() == reflect.Bool:
			to.SetBool(from.Int() != 0)
		case from.Kind() == reflect.String && to.Kind() == reflect.String:
			to.SetString(from.String())
		default:
			return fmt.Errorf("%w: a %T is stored in place of a %v", ErrDamaged, value, to.Type())
		}
	}
	return nil
}
