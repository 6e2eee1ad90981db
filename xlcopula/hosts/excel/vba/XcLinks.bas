'Excel saves the add-in's path with each call, and that path differs between computers.
Option Explicit
Option Private Module

Private Const ADDIN_FILE As String = "xlcopula.xlam"

'Enters every formula that calls one of our functions again, without a path. Returns a report.
Public Function XcRepairBook(ByVal book As Workbook) As String
    Dim sheet As Worksheet, formulas As Range, cell As Range
    Dim repaired As Long, refused As Long, firstRefused As String, mode As Long
    mode = Application.Calculation
    Application.Calculation = xlCalculationManual
    On Error GoTo broken
    Repoint book
    For Each sheet In book.Worksheets
        Set formulas = FormulaCells(sheet)
        If Not formulas Is Nothing Then
            For Each cell In formulas.Cells
                If NeedsEntering(cell) Then
                    If Reenter(cell) Then
                        repaired = repaired + 1
                    Else
                        refused = refused + 1
                        If refused = 1 Then firstRefused = sheet.Name & "!" & cell.Address(False, False)
                    End If
                End If
            Next cell
        End If
    Next sheet
    XcRepairBook = "Formulas entered again: " & repaired & "."
    If refused > 0 Then
        XcRepairBook = XcRepairBook & " Not changed: " & refused & ", the first in " & _
            firstRefused & ". Unprotect the sheet and try again, or enter them by hand."
    End If
    Application.Calculation = mode
    Exit Function
broken:
    XcRepairBook = "The repair stopped: " & Err.Description
    Application.Calculation = mode
End Function

'This reaches defined names too. Where it fails, entering the formulas again still mends the cells.
Private Sub Repoint(ByVal book As Workbook)
    Dim links As Variant, link As Variant
    On Error Resume Next
    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Sub
    For Each link In links
        If IsAddinPath(link) And LCase$(link) <> LCase$(ThisWorkbook.FullName) Then
            book.ChangeLink link, ThisWorkbook.FullName, xlLinkTypeExcelLinks
        End If
    Next link
End Sub

Private Function IsAddinPath(ByVal path As String) As Boolean
    path = "\" & Replace(LCase$(path), "/", "\")
    IsAddinPath = Right$(path, Len(ADDIN_FILE) + 1) = "\" & ADDIN_FILE
End Function

'SpecialCells fails on a protected sheet, and on one with no formulas.
Private Function FormulaCells(ByVal sheet As Worksheet) As Range
    On Error Resume Next
    If sheet.ProtectContents Then
        Set FormulaCells = sheet.UsedRange
    Else
        Set FormulaCells = sheet.UsedRange.SpecialCells(xlCellTypeFormulas)
    End If
End Function

Private Function NeedsEntering(ByVal cell As Range) As Boolean
    Dim callsOurs As Boolean
    If Not cell.HasFormula Then Exit Function
    If cell.HasArray Then
        If cell.Address <> cell.CurrentArray.Cells(1, 1).Address Then Exit Function
    End If
    XcPlainFormula cell.Formula, callsOurs
    NeedsEntering = callsOurs
End Function

'Late bound, because only an Excel with dynamic arrays has Formula2.
Private Function Reenter(ByVal cell As Object) As Boolean
    Dim callsOurs As Boolean
    If cell.Worksheet.ProtectContents And cell.Locked Then Exit Function
    On Error GoTo refused
    If cell.HasArray Then
        cell.CurrentArray.FormulaArray = XcPlainFormula(cell.Formula, callsOurs)
    ElseIf HasFormula2(cell) Then
        cell.Formula2 = XcPlainFormula(cell.Formula2, callsOurs)
    Else
        cell.Formula = XcPlainFormula(cell.Formula, callsOurs)
    End If
    Reenter = True
    Exit Function
refused:
    Reenter = False
End Function

Private Function HasFormula2(ByVal cell As Object) As Boolean
    On Error Resume Next
    HasFormula2 = Len(cell.Formula2) > 0
End Function

'The formula with nothing before the names of our functions. Text in quotes stays as it is.
Public Function XcPlainFormula(ByVal formula As String, callsOurs As Boolean) As String
    Dim at As Long, token As String, prefix As String, word As String, plain As String
    callsOurs = False
    at = 1
    Do While at <= Len(formula)
        token = TokenAt(formula, at)
        at = at + Len(token)
        word = Replace(Replace(UCase$(token), "_XLUDF.", ""), "_XLL.", "")
        If Mid$(formula, at, 1) = "!" And NamesAddin(token) Then
            plain = plain & prefix
            prefix = token & "!"
            at = at + 1
        ElseIf Mid$(formula, at, 1) = "(" And XcIsOurs(word) Then
            callsOurs = True
            plain = plain & word
            prefix = ""
        Else
            plain = plain & prefix & token
            prefix = ""
        End If
    Loop
    XcPlainFormula = plain & prefix
End Function

Private Function NamesAddin(ByVal token As String) As Boolean
    NamesAddin = IsAddinPath(Replace(token, "'", ""))
End Function

'A whole text in either kind of quotes, a whole word, or one other character.
Private Function TokenAt(ByVal formula As String, ByVal start As Long) As String
    Dim first As String, last As Long
    first = Mid$(formula, start, 1)
    last = start
    If first = """" Or first = "'" Then
        Do
            last = InStr(last + 1, formula, first)
            If last = 0 Then last = Len(formula)
            If Mid$(formula, last + 1, 1) <> first Then Exit Do
            last = last + 1
        Loop
    ElseIf first Like "[A-Za-z0-9_.]" Then
        Do While Mid$(formula, last + 1, 1) Like "[A-Za-z0-9_.]"
            last = last + 1
        Loop
    End If
    TokenAt = Mid$(formula, start, last - start + 1)
End Function
