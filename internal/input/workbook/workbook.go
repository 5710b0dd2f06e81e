// Package workbook reads the sheets of an .xlsx file (ECMA-376, part 1) as they are shown.
//
// It streams the XML itself. Excelize tells a cell's format or formula only once it has
// filled in every empty cell to the left and above, which can take gigabytes for a small file.
package workbook

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/ordo/ordo/internal/input/check"
)

// Is reports whether content begins as an .xlsx file does.
func Is(content []byte) bool { return bytes.HasPrefix(content, []byte("PK\x03\x04")) }

// Book is an opened workbook.
type Book struct {
	Sheets []Sheet

	parts        map[string]*zip.File // by partKey
	texts        []string             // that cells share
	formats      []format             // of each style
	from1904     bool                 // dates count from then, not from 1900
	uncalculated bool                 // the writer left the formulas to whoever opens the file
}

// Sheet is one tab of a workbook.
type Sheet struct {
	Name   string
	Hidden bool

	part string
}

const mostUnpacked = 256 << 20

// otherArchives begin as a workbook does. Each is known by one of its parts.
var otherArchives = map[string]string{
	"/content.xml": "an OpenDocument file", "/xl/workbook.bin": "a binary .xlsb workbook",
	"/index/document.iwa": "a file of Apple's Numbers or Pages", "/word/document.xml": "a Word document",
}

// Open reads all but the cells.
func Open(content []byte) (*Book, error) {
	b, limit := &Book{parts: map[string]*zip.File{}}, min(mostUnpacked, check.LargestInput()/2)
	err := b.index(content, uint64(limit))
	for part, sort := range otherArchives {
		if b.parts[part] != nil {
			return nil, fmt.Errorf("this is %s, which Ordo does not read; save the table as .xlsx or CSV", sort)
		}
	}
	if err == nil {
		err = b.readCatalog()
	}
	if err != nil {
		return nil, fmt.Errorf("this is no .xlsx workbook that can be read (%w); save the sheet as CSV", err)
	}
	return b, nil
}

// Names returns those of the sheets.
func (b *Book) Names() (names []string) {
	for _, sheet := range b.Sheets {
		names = append(names, sheet.Name)
	}
	return names
}

func (b *Book) index(content []byte, limit uint64) error {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return err
	}
	room := limit
	for _, file := range archive.File {
		if file.UncompressedSize64 > room {
			return fmt.Errorf("it unpacks to more than %d MB", limit>>20)
		}
		b.parts[partKey(file.Name)], room = file, room-file.UncompressedSize64
	}
	return nil
}

func partKey(name string) string {
	return strings.ToLower(path.Join("/", strings.ReplaceAll(name, `\`, "/")))
}

// visitors say what to do with the elements of some names.
type visitors map[string]func(*xml.Decoder, *xml.StartElement) error

// each decodes elements one at a time.
func each[T any](visit func(T) error) func(*xml.Decoder, *xml.StartElement) error {
	return func(decoder *xml.Decoder, start *xml.StartElement) error {
		var element T
		if err := decoder.DecodeElement(&element, start); err != nil {
			return err
		}
		return visit(element)
	}
}

func (b *Book) walk(part string, visit visitors) error {
	file := b.parts[partKey(part)]
	if file == nil {
		return fmt.Errorf("it has no part %s", part)
	}
	content, err := file.Open()
	if err != nil {
		return err
	}
	defer content.Close()
	for decoder := xml.NewDecoder(content); err == nil; {
		var token xml.Token
		if token, err = decoder.Token(); errors.Is(err, io.EOF) {
			return nil
		} else if start, ok := token.(xml.StartElement); ok && visit[start.Name.Local] != nil {
			err = visit[start.Name.Local](decoder, &start)
		}
	}
	return fmt.Errorf("%s: %w", part, err)
}

// related returns the parts that one refers to, by the id of the reference and by its kind, such as "styles".
func (b *Book) related(part string) (map[string]string, error) {
	type relationship struct {
		ID     string `xml:"Id,attr"`
		Type   string `xml:",attr"`
		Target string `xml:",attr"`
	}
	folder, name := path.Split(part)
	parts := map[string]string{}
	return parts, b.walk(folder+"_rels/"+name+".rels", visitors{"Relationship": each(func(r relationship) error {
		if !path.IsAbs(r.Target) {
			r.Target = path.Join(folder, r.Target)
		}
		parts[r.ID], parts[path.Base(r.Type)] = r.Target, r.Target
		return nil
	})})
}

func (b *Book) readCatalog() error {
	type catalog struct {
		Properties struct {
			From1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Calculation struct {
			OnLoad bool `xml:"fullCalcOnLoad,attr"`
		} `xml:"calcPr"`
		Sheets []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			ID    string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	root, err := b.related("")
	if err != nil {
		return err
	}
	parts, err := b.related(root["officeDocument"])
	if err != nil {
		return err
	}
	err = b.walk(root["officeDocument"], visitors{"workbook": each(func(c catalog) error {
		b.from1904, b.uncalculated = c.Properties.From1904, c.Calculation.OnLoad
		for _, s := range c.Sheets {
			b.Sheets = append(b.Sheets, Sheet{Name: s.Name, Hidden: s.State == "hidden" || s.State == "veryHidden", part: parts[s.ID]})
		}
		return nil
	})})
	if err == nil && b.Sheets == nil {
		return errors.New("it has no sheets")
	}
	if part := parts["sharedStrings"]; err == nil && b.parts[partKey(part)] != nil {
		err = b.walk(part, visitors{"si": each(func(t richText) error {
			b.texts = append(b.texts, t.String())
			return nil
		})})
	}
	if part := parts["styles"]; err == nil && b.parts[partKey(part)] != nil {
		err = b.walk(part, visitors{"styleSheet": each(func(s styleSheet) error {
			b.formats = s.formats()
			return nil
		})})
	}
	return err
}
