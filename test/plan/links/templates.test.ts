import { expect, test } from '@jest/globals'
import { lines } from '../history/branch.js'
import { binding } from './linking.js'

const RAILS = { Gemfile: "gem 'rails'\n" }

test.each(['"notes/card"', '"card"'])('a partial lands before the template that renders it as %s', async (name) => {
  const precedes = await binding(
    { ...RAILS, 'app/views/notes/index.html.erb': '<h1>Notes</h1>\n' },
    {
      'app/views/notes/index.html.erb': `<h1>Notes</h1>\n<%= render ${name} %>\n`,
      'app/views/notes/_card.html.erb': '<p>One</p>\n',
    },
  )
  expect(precedes('_card.html.erb', 'index.html.erb')).toBe(true)
})

test('a template waits for the constructor of a component that it uses', async () => {
  const button = (more: string) =>
    lines('class Button', `  def initialize(text:${more})`, '    @text = text', '  end', 'end')
  const precedes = await binding(
    { ...RAILS, 'app/components/button.rb': button(''), 'app/views/home.html.erb': '<p class="size"></p>\n' },
    {
      'app/components/button.rb': button(', size: 1'),
      'app/views/home.html.erb': '<p class="size"></p>\n<%= render Button.new(text: "Go", size: 2) %>\n',
    },
  )
  expect(precedes('Button > initialize', 'home.html.erb')).toBe(true)
})

test('a new model, its translations and its test do not wait for the controller that has the same words', async () => {
  const routes = (more: string) => `Rails.application.routes.draw do\n  root "pages#home"\n${more}end\n`
  const precedes = await binding(
    { ...RAILS, 'config/routes.rb': routes('') },
    {
      'config/routes.rb': routes('  resources :notes\n'),
      'config/locales/notes/en.yml': 'en:\n  notes:\n    title: Note\n',
      'db/migrate/20260101000000_create_notes.rb': lines(
        'class CreateNotes < Migration',
        '  def change',
        '    create_table :notes',
        '  end',
        'end',
      ),
      'app/models/note.rb': lines('class Note < Record', '  def title', '    I18n.t("notes.title")', '  end', 'end'),
      'app/controllers/notes_controller.rb': lines(
        'class NotesController < Controller',
        '  def index',
        '    @notes = Note.all',
        '    render json: @notes, root: "notes"',
        '  end',
        'end',
      ),
      'test/models/note_test.rb': lines(
        'class NoteTest < TestCase',
        '  test "notes have a title" do',
        '    assert Note.new.title',
        '  end',
        'end',
      ),
    },
  )
  const waiting = ['#CreateNotes', 'note.rb#Note', 'en.yml', 'notes have a title']
  expect(waiting.filter((piece) => precedes('#NotesController', piece))).toEqual([])
  expect(precedes('note.rb#Note', '#NotesController')).toBe(true)
})
